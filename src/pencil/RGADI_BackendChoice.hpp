#pragma once

#include <optional>

#include "RGADI_System.hpp"

namespace RGADI::Details {

using BackendMaker = std::function<std::unique_ptr<Backend>()>;

/// The back end to use, then those to retry with if it fails.
struct BackendChoice {
  std::unique_ptr<Backend> first;
  std::vector<BackendMaker> retries;
  std::string reason;  ///< Empty if the user chose.

  /// Where the choice of Krylov methods rests on an estimate: the retry to change to if it was
  /// wrong.
  struct Alternative {
    std::size_t retry;
    BackendCosts costs;
  };
  std::optional<Alternative> direct;
};

/// The usual spelling of the name of a direct solver. Throws an InputError that lists the names if
/// this build has no such solver.
std::string knownDirectSolver(const std::string& name);

/// Collective. Solves will have about this many columns, and one rank may use this many bytes.
BackendChoice chooseBackend(const System& system, const ShiftedOptions& options, int columns,
                            double memory);

}  // namespace RGADI::Details
