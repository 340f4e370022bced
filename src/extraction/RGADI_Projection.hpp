#pragma once

#include "RGADI_Combination.hpp"

namespace RGADI::Details {

/// Galerkin projection: the X in the span of V whose residual is orthogonal to N V. The projected
/// matrix may be unstable where M + M^T is indefinite, so only the residual tells what X is worth.
std::optional<Combination> project(const ResidualForm& basis, double target);

}  // namespace RGADI::Details
