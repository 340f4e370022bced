#pragma once

#include <optional>

#include "RGADI_Options.hpp"

namespace RGADI::Details {

/// Why a method ends.
struct Ending {
  Status status = Status::MaximumIterations;
  std::string message;
  /// Whether the cause may be that A and F were mixed up. The advice depends on which was given.
  bool suspectsSign = false;
};

/// What every method works with.
struct Context {
  const Options& options;
  Observer& observer;
  Report& report;

  void recordIteration(double residual, const std::string& detail) const;
  void recordShift(Complex shift) const;
  /// Collective: an ending if the user asks to stop or the last iteration is done.
  std::optional<Ending> limitReached() const;
  Ending interrupted() const;
  Ending stagnated() const;
};

}  // namespace RGADI::Details
