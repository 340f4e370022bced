#include "RGADI_Reduction.hpp"

#include "RGADI_Error.hpp"

#include "RGADI_Methods.hpp"
#include "RGADI_NextAttempt.hpp"
#include "RGADI_TestedTruncation.hpp"

namespace RGADI::Details {

namespace {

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
      if (!termination.isUnsolvable())
        TestedTruncation{context_, method_, wanted_, operands_, samples_ ? &*samples_ : nullptr}
            .complete(gramians_, request, trial);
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
