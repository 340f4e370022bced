#pragma once

#include "RGADI_Basis.hpp"
#include "RGADI_Candidate.hpp"

namespace RGADI::Details {

/// A factor V c with its columns in the order of their weight.
struct Combination {
  Matrix c;
  ResidualForm form;  ///< Of V c.
  double residual;    ///< Its norm, as far as the form holds.
};

/// The same iterate as the first columns of V, times c if there is one, with orthogonal columns
/// after a product with N. `basis` is the form of V.
Combination ordered(const ResidualForm& basis, int columns, const std::optional<Matrix>& c);

/// Collective: V c, truncated if the task says so, with the residual computed from that factor.
Candidate truncated(const Task& task, const Basis& basis, const Combination& combination);

}  // namespace RGADI::Details
