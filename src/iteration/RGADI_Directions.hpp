#pragma once

#include <optional>

#include "RGADI_Matrix.hpp"

namespace RGADI::Details {

// W W^T = W T (W T)^T + the rest, for any orthonormal columns T, and a step on the first term
// leaves the second as it is. With many ports, most steps thus need far fewer columns than W has.
// Each function gives such a T, or nothing in place of the identity.

/// The directions of W that are not far smaller than the largest, nor well within the target.
std::optional<Matrix> directionsToSolve(const Matrix& gramOfW, double target);

/// Of the p directions that were solved, those that a step changes by a noticeable amount. The
/// others hold little near its shift. The solution U is real, or [real part, imaginary part].
/// The largest direction of W always stays, or the Ritz values would never show what it holds.
std::optional<Matrix> directionsToKeep(const Matrix& gramOfNU, const Matrix& gramOfSolved);

}  // namespace RGADI::Details
