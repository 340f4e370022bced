#include "RGADI_TestedTruncation.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"

namespace RGADI::Details {

namespace {

/// The projection that is tested keeps the singular values down to this fraction of the bound.
constexpr double testedValues = 1e-4;
/// Between the samples, the error may be this many times the largest that was seen.
constexpr double betweenSamples = 10;
/// No bound is lower than this many times the Gramians' residual, relative to the first singular
/// value, since the samples at shifts see little of an error of that size.
constexpr double boundPerResidual = 200;
/// The Gramians' errors may use up this fraction of the bound.
constexpr double tolerableFraction = 0.5;

void keepLeadingStates(const BalancedProjection& projection, int order, Trial& trial) {
  ReducedSystem& system = trial.result.system;
  trial.reduced = projection.system.leading(order);
  trial.result.left = projection.left.view(0, order);
  trial.result.right = projection.right.view(0, order);
  system.order = order;
  system.A = exported(trial.reduced.A);
  system.B = exported(trial.reduced.B);
  system.C = exported(trial.reduced.C);
  system.stable = rightmost(eigen(trial.reduced.A, false).values).real() < 0;
  if (!system.stable && trial.assessment.termination.isFinished())
    trial.assessment.termination = {Cause::UnstableReduction};
}

}  // namespace

Teuchos::SerialDenseMatrix<int, double> exported(Matrix a) {
  return {Teuchos::Copy, a.data(), a.stride(), a.rows(), a.columns()};
}

double TestedTruncation::wantedBound(const std::vector<double>& values) const {
  if (wanted.order > 0)
    return method.errorBound(values, std::min<int>(wanted.order, values.size()));
  return wanted.errorBound > 0 ? wanted.errorBound : defaultBound * values.front();
}

int TestedTruncation::testedOrder(const std::vector<double>& values) const {
  if (values.empty()) return 0;
  const double least = testedValues * std::min(wantedBound(values), values.front());
  const auto above =
      std::count_if(values.begin(), values.end(), [&](double value) { return value > least; });
  return std::clamp<int>(wanted.order, above, values.size());
}

int TestedTruncation::orderFor(const std::vector<double>& values, double bound) const {
  if (wanted.order > 0) return wanted.order;
  int order = 1;
  while (method.errorBound(values, order) > bound) ++order;
  return order;
}

// At the samples so far, and at the peaks of the small system itself.
double TestedTruncation::measuredError(const SmallSystem& small, Termination& termination) const {
  if (samples == nullptr || !termination.isFinished()) return 0;
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  if (!samples->addResonances(eigen(small.A, false).values, context.observer))
    termination = {Cause::Interrupted};
  return samples->largestError(small);
}

void TestedTruncation::truncate(const BalancedProjection& projection, double residual,
                                Trial& trial) const {
  const std::vector<double>& values = projection.values;
  double& added = trial.assessment.gramianError;
  const double bound = wantedBound(values), floor = boundPerResidual * residual * values.front();
  const int asked = orderFor(values, added < bound ? bound - added : bound);
  const int order = std::min(asked, projection.system.order());
  keepLeadingStates(projection, order, trial);

  const double dropped = method.errorBound(values, order);
  added =
      std::max(added, betweenSamples *
                          (measuredError(trial.reduced, trial.assessment.termination) - dropped));
  const double reported = trial.result.system.errorBound = std::max(dropped + added, floor);
  // A given bound must be met by the floor too.
  if (wanted.errorBound > 0) added = std::max(added, tolerableFraction * floor);

  if (order < asked)
    trial.warnings.push_back(text("The order is capped at ", order, " and not ", asked,
                                  ", since that is the numerical rank of the Gramians."));
  if (reported > (wanted.order > 0 ? dropped + values[order - 1] : bound))
    trial.warnings.push_back(
        text("The Gramians' accuracy is too low for the order ", order,
             ", and limits the error bound to ", reported,
             ". Lower Solver/Convergence Tolerance, unless rounding is the limit."));
}

void TestedTruncation::complete(Gramians& gramians, const Request& request, Trial& trial) const {
  Reduction& result = trial.result;
  ReductionAssessment& assessment = trial.assessment;
  result.controllability = gramians.factor(0);
  result.observability = gramians.factor(1);
  const SquareRoot root(gramians.solves().system(), result.controllability, result.observability);
  if (samples != nullptr && samples->areZero() && root.isNegligible()) {
    trial.warnings.emplace_back(
        "No input reaches an output, so the transfer function is constant and the order is 0.");
    return;
  }

  const BalancedProjection projection = root.project(operands, testedOrder(root.values()));
  const std::vector<double>& values = result.system.hankelSingularValues = projection.values;
  const double expected = method.errorBound(values, projection.system.order());
  assessment.gramianError = std::max(
      0.0, betweenSamples * measuredError(projection.system, assessment.termination) - expected);
  assessment.canContinue = gramians.canImprove();
  if (projection.system.order() == 0) return;

  assessment.gain = values.front();
  // Only a given bound asks for more accuracy than the tolerance stands for.
  const double ofTolerance =
      wanted.errorBound > 0 ? 0 : boundPerResidual * request.tolerance * assessment.gain;
  assessment.tolerableError = std::max(tolerableFraction * wantedBound(values), ofTolerance);
  // What rounding adds to the residual of finished Gramians is in the measured error.
  const double counted = assessment.termination.isFinished() ? request.goal.budget.tolerance : 1;
  truncate(projection, std::min(gramians.residual(), counted), trial);
  if (samples != nullptr && !samples->failure().empty())
    trial.warnings.push_back(
        "The error bound is an estimate, since it could not be tested at every frequency: " +
        samples->failure() + ".");
}

}  // namespace RGADI::Details
