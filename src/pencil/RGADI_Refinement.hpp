#pragma once

#include "RGADI_Backend.hpp"

// The two halves of a step of iterative refinement. For a complex shift, x and its residual are
// [real part, imaginary part], and b is real.
namespace RGADI::Details {

/// b - (Ax - shift Ex), written over Ax. An absent b is zero.
Block shiftedResidual(const Block& b, const Block& Ax, const Block& Ex, Complex shift);

/// x += correction, which is what a solve returned for all the columns of the residual.
void addCorrection(const Block& x, const Block& correction);

}  // namespace RGADI::Details
