#include "RGADI_RitzTracker.hpp"

#include <algorithm>

#include "RGADI_ShiftPlanner.hpp"

namespace RGADI::Details {
namespace {

/// Only a damped iterate, which lags behind W, goes on below this share of the target.
constexpr double farBelowTarget = 1e-3;
/// In the first steps the window changes too much for old values to serve.
constexpr int openingSteps = 4;
/// A residual that has grown so much needs a diagnosis at each step.
constexpr double worryingGrowth = 1e4;
/// After this many steps, the window has mostly new columns.
constexpr int mostStepsOnAModel = 3;
/// A Ritz value is no eigenvalue, so a step removes no more of its weight than this leaves.
constexpr double leastSurvivingWeight = 1e-3;

}  // namespace

bool isFarBelowTarget(const Iterate& X) {
  return X.undampedResidual() <= farBelowTarget * X.setup().target;
}

void RitzTracker::observe(const Increment& increment) {
  window_.push(increment.step, increment.coarseNV);
  fresh_ = false;
  if (X_.growth() > divergedGrowth || isFarBelowTarget(X_)) return;
  fresh_ = model().empty() || X_.steps() <= openingSteps || X_.growth() > worryingGrowth ||
           ++stepsOnModel_ >= mostStepsOnAModel ||
           stepsOnModel_ * X_.costs().step >= ritzWork(window_.columns());
  if (fresh_) {
    models_ = window_.models(X_.coarseW(), X_.activeDirections());
    stepsOnModel_ = 0;
    return;
  }
  for (RitzModel* model : {&models_.now, &models_.closed})
    for (RitzValue& ritz : *model)
      ritz.weight *= std::max(leastSurvivingWeight, stepFactor(ritz, increment.step.shift));
}

}  // namespace RGADI::Details
