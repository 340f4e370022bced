#include "RGADI_NormBounds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {

namespace {

/// The sum of the squares of two standard normal numbers is smaller with a probability of 1e-4.
constexpr double unlikelySum = 2e-4;
/// The search for the upper bound goes up by this factor, as far as the second times the lower one.
constexpr double searchFactor = 1.005, widestGap = 100;

/// The Lanczos vectors are p_i(R) g / ||g|| and have norm 1, so an eigenvector u of the eigenvalue
/// t has (u^T g)^2 <= ||g||^2 / p_i(t)^2. That needs no orthogonality.
double largestSquaredPart(const LanczosRun& run, double t) {
  double previous = 0, value = 1, largest = 1;
  for (std::size_t i = 0; i < run.diagonal.size(); ++i) {
    if (run.offDiagonal[i] == 0) return 0;
    const double back = i > 0 ? run.offDiagonal[i - 1] * previous : 0;
    previous = std::exchange(value, ((t - run.diagonal[i]) * value - back) / run.offDiagonal[i]);
    largest = std::max(largest, value * value);
  }
  return run.squaredStart / largest;
}

bool isExcluded(const std::vector<LanczosRun>& runs, double t) {
  double sum = 0;
  for (const LanczosRun& run : runs) sum += largestSquaredPart(run, t);
  return sum < unlikelySum;
}

}  // namespace

NormBounds boundNorm(const std::vector<LanczosRun>& runs) {
  double lower = 0;
  for (const LanczosRun& run : runs)
    lower = std::max(lower, tridiagonalExtremes(run.diagonal, run.offDiagonal).norm());
  // Beyond the Ritz values |p_i| only grows, so all that lies beyond an excluded t is excluded too.
  double upper = lower;
  do {
    upper *= searchFactor;
    if (isExcluded(runs, upper) && isExcluded(runs, -upper)) return {lower, upper};
  } while (upper < widestGap * lower);
  return {lower, std::numeric_limits<double>::infinity()};
}

}  // namespace RGADI::Details
