#include "RGADI_Reduction.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"
#include "RGADI_Gramians.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_NextAttempt.hpp"
#include "RGADI_TransferFunction.hpp"

namespace RGADI::Details {

namespace {

/// With neither an order nor a bound given, the bound is this fraction of the first singular value.
constexpr double defaultBound = 1e-4;
/// The projection that is tested keeps the singular values down to this fraction of the bound.
constexpr double testedValues = 1e-4;
/// Between the samples, the error may be this many times the largest that was seen.
constexpr double betweenSamples = 10;
/// No bound is lower than this many times the Gramians' residual, relative to the first singular
/// value, since the samples at shifts see little of an error of that size.
constexpr double boundPerResidual = 200;
/// The Gramians' errors may use up this fraction of the bound.
constexpr double tolerableFraction = 0.5;

Teuchos::SerialDenseMatrix<int, double> exported(Matrix a) {
  return {Teuchos::Copy, a.data(), a.stride(), a.rows(), a.columns()};
}

/// One truncation, with what was measured of it.
struct Trial {
  Reduction result;
  SmallSystem reduced;
  ReductionAssessment assessment;
  std::vector<std::string> warnings;
};

/// The reduction of one preparation of the system. All of it is collective.
class Reducer {
 public:
  Reducer(const Context& context, const ReductionMethod& method, const ReductionOptions& wanted,
          Model model)
      : context_(context),
        method_(method),
        wanted_(wanted),
        prepared_(preparedSystem(std::move(model), context)),
        operands_(prepared_.model().operands),
        gramians_(context, method, checked(prepared_.model())) {}

  Trial attempt(const Request& request) {
    Trial trial;
    Termination& termination = trial.assessment.termination = gramians_.solve(request);
    trial.assessment.isScaled = gramians_.equation().isScaled();
    trial.result.system.controllability = gramians_.reportOf(0);
    trial.result.system.observability = gramians_.reportOf(1);
    trial.result.system.D =
        exported(operands_.D.resized(operands_.CTranspose.columns(), operands_.B.columns()));
    try {
      if (termination.isFinished() && !samples_) termination = sampleAllModes();
      if (!termination.isUnsolvable()) truncate(request, trial);
    } catch (const Breakdown& failure) {
      termination = {Cause::Breakdown, failure.what()};
    }
    return trial;
  }

  /// Adds the frequency response, and brings the result to the user's form.
  void finish(Trial& trial) {
    Reduction& result = trial.result;
    for (Block* factor : {&result.controllability, &result.right})
      *factor = prepared_.restoreFactor(*factor, false);
    for (Block* factor : {&result.observability, &result.left})
      *factor = prepared_.restoreFactor(*factor, true);
    if (result.system.order == 0 || wanted_.frequencySamples == 0) return;
    result.response = compareResponses(context_.observer, operands_, gramians_.solves(),
                                       trial.reduced, wanted_.frequencySamples);
    const int sampled = static_cast<int>(result.response.frequencies.size());
    if (trial.assessment.termination.isFinished() && sampled < wanted_.frequencySamples &&
        context_.observer.stopRequested())
      trial.assessment.termination = {Cause::Interrupted,
                                      text("after ", sampled, " of ", wanted_.frequencySamples,
                                           " frequency samples. The reduced system is complete.")};
  }

  Wording wording() const { return wordingFor(prepared_.model(), context_.options); }

 private:
  const Model& checked(const Model& model) const {
    require(!operands_.B.empty() && !operands_.CTranspose.empty(), method_.name,
            " needs both B and C.");
    require(model.system->canTranspose(), method_.name,
            " needs products with A^T and E^T. Give the operators a transposed "
            "apply, or call Problem::setSymmetric if they are symmetric.");
    if (context_.options.method == Method::Gadi) requireDenseFits(Method::Gadi, *model.system);
    return model;
  }

  /// The bound holds for a stable system only, so that is checked at any size. A lightly damped
  /// mode can be too faint for the Gramians' residuals and yet have a high peak, so the search that
  /// finds all such modes also says where to test. A symmetric pencil has none.
  Termination sampleAllModes() {
    const bool symmetric = prepared_.system().isSymmetric();
    Stability stability{ClosedLoop::NotChecked, "Solver/Check Stability is Never"};
    if (context_.options.largestCheckedOrder > 0)
      stability = symmetric ? checkStability(context_, gramians_.equation(), {}, {})
                            : searchModes(context_, gramians_.equation(), {});
    if (stability.mode) return unstableTermination(*stability.mode);
    const PhaseTimer timer(context_.report.seconds, Phase::Verification);
    if (context_.observer.stopRequested() ||
        !samples_.emplace(operands_, gramians_.solves())
             .addResonances(stability.mirrorImages, context_.observer))
      return {Cause::Interrupted};
    if (stability.outcome == ClosedLoop::Unknown ||
        (stability.outcome == ClosedLoop::NotChecked && !symmetric))
      context_.observer.warn(
          "The error bound is an estimate, since not all modes of A were checked: " +
          stability.evidence +
          ". A faint mode that is unstable or nearly undamped could break it.");
    return {};
  }

  double wantedBound(const std::vector<double>& values) const {
    if (wanted_.order > 0)
      return method_.errorBound(values, std::min<int>(wanted_.order, values.size()));
    return wanted_.errorBound > 0 ? wanted_.errorBound : defaultBound * values.front();
  }

  int orderFor(const std::vector<double>& values, double bound) const {
    int order = std::max(1, wanted_.order);
    while (wanted_.order == 0 && method_.errorBound(values, order) > bound) ++order;
    return order;
  }

  void truncate(const Request& request, Trial& trial) {
    Reduction& result = trial.result;
    ReductionAssessment& assessment = trial.assessment;
    const SquareRoot root(prepared_.system(), result.controllability = gramians_.factor(0),
                          result.observability = gramians_.factor(1));
    if (samples_ && samples_->areZero() && root.isNegligible()) {
      trial.warnings.emplace_back(
          "No input reaches an output, so the transfer function is constant and the order is 0.");
      return;
    }
    const std::vector<double>& all = root.values();
    const int tested =
        all.empty()
            ? 0
            : std::min<int>(
                  all.size(),
                  std::max(wanted_.order, countAbove(all, testedValues * std::min(wantedBound(all),
                                                                                  all.front()))));
    const BalancedProjection projection = root.project(operands_, tested);
    const std::vector<double>& values = result.system.hankelSingularValues = projection.values;
    const int most = projection.system.order();
    assessment.gain = values.empty() ? 0 : values.front();
    assessment.canContinue = gramians_.canImprove();

    // The error is that of the projection, which is measured, plus that of its truncation, which is
    // bounded.
    const double dropped = method_.errorBound(values, most);
    assessment.gramianError =
        std::max(0.0, betweenSamples * measuredError(projection.system, assessment) - dropped);
    if (most == 0) return;
    // What rounding adds to the residual of finished Gramians is in the measured error.
    const double residual =
        std::min(gramians_.residual(),
                 assessment.termination.isFinished() ? request.goal.budget.tolerance : 1);
    const double bound = wantedBound(values), floor = boundPerResidual * residual * assessment.gain;
    const int asked =
                  orderFor(values, assessment.gramianError < bound ? bound - assessment.gramianError
                                                                   : bound),
              order = std::min(asked, most);
    const double truncation = method_.errorBound(values, order);
    trial.reduced = projection.system.leading(order);
    assessment.gramianError =
        std::max(assessment.gramianError,
                 betweenSamples * (measuredError(trial.reduced, assessment) - truncation));
    result.system.errorBound = std::max(truncation + assessment.gramianError, floor);
    if (wanted_.errorBound > 0)
      assessment.gramianError = std::max(assessment.gramianError, tolerableFraction * floor);
    // Only a given bound asks for more accuracy than the tolerance stands for.
    assessment.tolerableError = std::max(
        tolerableFraction * bound,
        wanted_.errorBound > 0 ? 0 : boundPerResidual * request.tolerance * assessment.gain);

    if (samples_ && !samples_->failure().empty())
      trial.warnings.push_back(
          "The error bound is an estimate, since it could not be tested at every frequency: " +
          samples_->failure() + ".");
    if (order < asked)
      trial.warnings.push_back(text("The order is capped at ", order, " and not ", asked,
                                    ", since that is the numerical rank of the Gramians."));
    if (result.system.errorBound > (wanted_.order > 0 ? truncation + values[order - 1] : bound))
      trial.warnings.push_back(
          text("The Gramians' accuracy is too low for the order ", order,
               ", so the error bound is ", result.system.errorBound, " and not ", truncation,
               ". Lower Solver/Convergence Tolerance, unless rounding is the limit."));
    result.left = projection.left.view(0, order);
    result.right = projection.right.view(0, order);
    result.system.order = order;
    result.system.stable = rightmost(eigen(trial.reduced.A, false).values).real() < 0;
    if (!result.system.stable && assessment.termination.isFinished())
      assessment.termination = {Cause::UnstableReduction};
    result.system.A = exported(trial.reduced.A);
    result.system.B = exported(trial.reduced.B);
    result.system.C = exported(trial.reduced.C);
  }

  /// At the samples so far, and at the peaks of the small system itself.
  double measuredError(const SmallSystem& small, ReductionAssessment& assessment) {
    if (!samples_ || !assessment.termination.isFinished()) return 0;
    const PhaseTimer timer(context_.report.seconds, Phase::Verification);
    if (!samples_->addResonances(eigen(small.A, false).values, context_.observer))
      assessment.termination = {Cause::Interrupted};
    return samples_->largestError(small);
  }

  static int countAbove(const std::vector<double>& values, double least) {
    return static_cast<int>(
        std::count_if(values.begin(), values.end(), [&](double value) { return value > least; }));
  }

  const Context& context_;
  const ReductionMethod& method_;
  const ReductionOptions& wanted_;
  ModelChain prepared_;
  const Operands& operands_;
  Gramians gramians_;
  std::optional<TransferSamples> samples_;
};

struct Outcome {
  Trial trial;
  Decision decision;
  bool asksForUnscaled;
};

Outcome reducePrepared(const Context& context, const ReductionMethod& method,
                       const ReductionOptions& wanted, Model model) {
  std::optional<Request> next = firstRequest(context.options, model.system->order());
  const Request first = *next;
  Reducer reducer(context, method, wanted, std::move(model));
  std::optional<Trial> best;
  while (next && next->action != Request::Action::StartUnscaled) {
    if (best)
      context.observer.note(text("The Gramians add ", best->assessment.gramianError,
                                 " to the error, so their iterations go on"));
    Trial trial = reducer.attempt(*next);
    next = nextAttempt(trial.assessment, *next);
    const ReductionAssessment& found = trial.assessment;
    if (!best ||
        (found.termination.isFinished() && (!best->assessment.termination.isFinished() ||
                                            found.gramianError < best->assessment.gramianError))) {
      best = std::move(trial);
    } else if (found.termination.cause == Cause::Interrupted) {
      best->assessment.termination = found.termination;
    }
  }
  if (const ReducedSystem& reduced = best->result.system; reduced.order > 0)
    context.observer.note(text("Reduced to order ", reduced.order, " with the error bound ",
                               reduced.errorBound, reduced.stable ? "; stable" : "; not stable"));
  reducer.finish(*best);
  return {*best, decide(best->assessment, first, reducer.wording()), next.has_value()};
}

}  // namespace

Reduction reduce(const Context& context, const ReductionMethod& method,
                 const ReductionOptions& wanted, const ModelSource& source) {
  require(wanted.order == 0 || wanted.errorBound == 0,
          "Reduction has both an Order and an Error Bound. Give one of them.");
  context.observer.note(text(method.name, " by the square-root method, with ",
                             toString(context.options.method), " to the tolerance ",
                             context.options.tolerance));
  if (wanted.order == 0 && wanted.errorBound == 0)
    context.observer.note(text("No order or error bound is given, so the bound is ", defaultBound,
                               " times the largest Hankel singular value"));
  Outcome outcome = reducePrepared(context, method, wanted, source());
  if (outcome.asksForUnscaled && !outcome.decision.converged()) {
    context.observer.note(text("With scaled states the reduction ended as ",
                               toString(outcome.decision.status), "; trying without scaling"));
    Model model = source();
    model.keepsUnits = true;
    Outcome second = reducePrepared(context, method, wanted, std::move(model));
    if (second.decision.converged() || second.decision.status == Status::Interrupted)
      outcome = std::move(second);
  }
  const ReducedSystem& reduced = outcome.trial.result.system;
  mergeReports(reduced.controllability, reduced.observability, context.report);
  outcome.decision.warnings = outcome.trial.warnings;
  announce(context, outcome.decision);

  return outcome.trial.result;
}

}  // namespace RGADI::Details
