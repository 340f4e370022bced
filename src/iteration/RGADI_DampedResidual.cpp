#include "RGADI_DampedResidual.hpp"

#include <algorithm>

namespace RGADI::Details {
namespace {

/// The paper's tables and curves end before this step.
constexpr int alwaysExactSteps = 60;
/// Exact norms at this many evenly spaced points of a run cost a few times the last one.
constexpr int exactNormsPerRun = 8;
/// A faster rate is a lucky shift, and will not last.
constexpr double fastestRate = 0.1;

}  // namespace

void DampedResidual::update(const Damping& damping, Basis& basis, int p) {
  const int since = ++stepsSinceExact_;
  norm_ *= rate_;
  if (++steps_ > alwaysExactSteps && since < steps_ / exactNormsPerRun && norm_ > target_) return;
  const double before = norm_ / std::pow(rate_, since);
  norm_ = damping.residualNorm(damping.coordinates(basis.triangle(false), p), p);
  rate_ = std::clamp(std::pow(norm_ / before, 1.0 / since), fastestRate, 1.0);
  stepsSinceExact_ = 0;
}

}  // namespace RGADI::Details
