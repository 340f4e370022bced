#pragma once

#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

/// Flags for the local rows.
struct DirichletRows {
  /// Equations that fix their own unknown, and those of them that do so by a penalty.
  std::vector<char> removed, penalties;
  /// Lone diagonal entries in both A and E, which make an unstable eigenvalue.
  std::vector<char> unstable;
};

/// Collective. A negative penalty is a stable eigenvalue like any other, and stays.
DirichletRows findDirichletRows(const Comm& comm, const PencilRows& rows);

/// Collective: takes these rows and columns out of the system. Their unknowns are -B u over the
/// diagonal of A, or 0 where that is 0.
std::unique_ptr<Link> removeRows(Model& model, const std::vector<char>& removed);

}  // namespace RGADI::Details
