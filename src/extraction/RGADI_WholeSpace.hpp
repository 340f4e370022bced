#pragma once

#include "RGADI_Residual.hpp"

namespace RGADI::Details {

/// Whether the options allow the solve below, and it takes minutes at most.
bool mayUseWholeSpace(const Context& context, const MatrixEquation& equation);

/// Collective: the projection for a basis with as many columns as rows, which is the dense
/// solution. It gives nothing where the iteration can better tell what is wrong.
std::optional<Solution> solveOnWholeSpace(const Context& context, const MatrixEquation& equation);

}  // namespace RGADI::Details
