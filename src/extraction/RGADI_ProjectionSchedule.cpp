#include "RGADI_ProjectionSchedule.hpp"

#include <algorithm>
#include <limits>

#include "RGADI_CostModel.hpp"

namespace RGADI::Details {
namespace {

/// The projected residual is about the plain one to this power, on diffusion and on convection.
constexpr double symmetricPower = 2.2, generalPower = 1.4;
/// On meshes it ends near this. Shifts that count on more are too few for the steps that follow.
constexpr double plannedPower = 1.25;
/// A higher power comes from a basis that happens to be invariant.
constexpr double highestPower = 10;
/// Residuals above these say nothing of the power.
constexpr double tellingProjection = 1e-3, tellingIterate = 0.5;
/// The prediction is good to a factor of about 2.
constexpr double aimShare = 0.5;
/// Typically a projection comes after this many steps, and saves the second number.
constexpr int typicalSteps = 30, typicalSavedSteps = 12;
/// After this many failures, the shifts no longer count on a projection.
constexpr int discouragingFailures = 2;
/// Each failure doubles the wait, up to a thousandfold.
constexpr int mostCountedFailures = 10;
/// The plain residual must fall by this between two tries, and by the second after a failure.
constexpr double progressBetweenTries = 0.7, progressAfterFailure = 0.1;
/// Tries that fail are kept to a few times the work of the steps between them.
constexpr double workShareBetweenTries = 0.3;
/// The steps that it would save must cost this much more than the try, since it may miss.
constexpr double leastSaving = 1.5;
/// The plain iterate may be too slow ever to get there, so 3 % of the work goes to blind tries, on
/// a basis that is wide enough to have a chance.
constexpr double workPerBlindTry = 30;
constexpr int fewestColumnsForBlindTry = 24;

}  // namespace

ProjectionSchedule::ProjectionSchedule(Options::Projection mode, double target, bool symmetric,
                                       int columns, double step)
    : mode_(mode), target_(target), power_(symmetric ? symmetricPower : generalPower) {
  // If it does not pay in a typical run, it is kept for one that drags on.
  if (mode == Options::Projection::WhenItPays &&
      projectionWork(typicalSteps * columns) > typicalSavedSteps * step)
    failures_ = discouragingFailures;
}

double ProjectionSchedule::residualThatSuffices(double power) const {
  return failures_ < discouragingFailures ? std::pow(aimShare * target_, 1 / power) : target_;
}

double ProjectionSchedule::aim() const {
  return residualThatSuffices(std::min(power_, plannedPower));
}

bool ProjectionSchedule::isDue(double residual, double work, int columns) const {
  const double cost = projectionWork(columns), since = work - workAtLastTry_;
  const bool promising =
      residual <= std::min(residualThatSuffices(power_), progressBetweenTries * residualAtLastTry_);
  if (mode_ == Options::Projection::Always)
    return promising || residual <= target_ || since >= workShareBetweenTries * work;
  const bool overdue =
      since >= std::max(workPerBlindTry * cost, workAtLastTry_) * (1 << failures_) &&
      columns >= fewestColumnsForBlindTry;
  const double toGo = residual < 1 ? work * std::log(target_ / residual) / std::log(residual)
                                   : std::numeric_limits<double>::max();
  return overdue || (promising && since >= workShareBetweenTries * cost * failures_ &&
                     toGo > leastSaving * cost);
}

void ProjectionSchedule::record(double residual, std::optional<double> projected, double work) {
  workAtLastTry_ = work;
  residualAtLastTry_ = residual;
  if (!projected) {
    failures_ = std::min(failures_ + 1, mostCountedFailures);
    residualAtLastTry_ *= progressAfterFailure;
  } else if (*projected < tellingProjection && residual < tellingIterate) {
    power_ = std::clamp(std::log(*projected + 1e-300) / std::log(residual), 1.0, highestPower);
  }
}

}  // namespace RGADI::Details
