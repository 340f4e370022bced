#pragma once

#include "RGADI_Stability.hpp"

namespace RGADI::Details {

/// Collective: the stability of (M - G B^T, N) from all its eigenvalues. One that is not clearly on
/// the left is named only after a sparse search has confirmed it; otherwise the verdict is Unknown.
Stability checkAllEigenvalues(const Context& context, const StandardEquation& equation,
                              const Block& G);

}  // namespace RGADI::Details
