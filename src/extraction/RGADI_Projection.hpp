#pragma once

#include "RGADI_Combination.hpp"

namespace RGADI::Details {

/// Galerkin projection: the X in the span of V whose residual is orthogonal to N V. There is none
/// if the projected matrix is unstable, as it may be where M + M^T is indefinite.
std::optional<Combination> project(const ResidualForm& basis, double target);

}  // namespace RGADI::Details
