#pragma once

#include <functional>
#include "RGADI_MatrixEquation.hpp"
#include "RGADI_NormBounds.hpp"

namespace RGADI::Details {

/// Whether bounds cost less than the exact norm, for a factor of this many columns.
bool boundsPay(const MatrixEquation& equation, int columns);

/// Collective: bounds on the norm of the residual of X, whose feedback is G, from products of the
/// residual with a few vectors. They narrow until `suffice` says so, or for a limited number of
/// steps. A scale D, which may be absent, makes it the norm of D^-1 (residual) D^-1.
NormBounds boundResidual(const MatrixEquation& equation, const SignedFactor& X, const Block& G,
                         const Block& scale, const std::function<bool(const NormBounds&)>& suffice);

}  // namespace RGADI::Details
