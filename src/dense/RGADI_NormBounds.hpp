#pragma once

#include <vector>

namespace RGADI::Details {

/// The 2-norm of a symmetric operator lies between these. The upper one fails with a probability
/// below 1e-4, and then most likely by little.
struct NormBounds {
  double lower = 0, upper = 0;
};

/// What Lanczos's recurrence has found from one start g of standard normal entries.
struct LanczosRun {
  double squaredStart = 0;  ///< ||g||^2
  /// The last off-diagonal entry is the norm of the next vector, before it is scaled.
  std::vector<double> diagonal, offDiagonal;
};

/// Two runs share each pass over a factor, and need half the steps of one.
constexpr int lanczosRuns = 2;

/// From that many independent runs.
NormBounds boundNorm(const std::vector<LanczosRun>& runs);

}  // namespace RGADI::Details
