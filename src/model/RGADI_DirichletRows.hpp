#pragma once

#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

/// Flags for the local rows.
struct DirichletRows {
  /// Equations that fix their own unknown, and those of them that have a row in E all the same.
  std::vector<char> removed, penalties;
  /// Lone diagonal entries in both A and E, which make an unstable eigenvalue.
  std::vector<char> unstable;
  /// The largest rate of a row that is not removed.
  double fastest = 0;
};

/// Collective.
DirichletRows findDirichletRows(const Comm& comm, const PencilRows& rows);

/// Collective: takes these rows and columns out of the system. Their unknowns follow from the
/// diagonal of A, or are 0 where that is 0.
std::unique_ptr<Link> removeRows(Model& model, const DirichletRows& found);

}  // namespace RGADI::Details
