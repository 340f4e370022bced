#include "RGADI_NewtonRule.hpp"

#include <algorithm>

#include "RGADI_Methods.hpp"
#include "RGADI_Projection.hpp"
#include "RGADI_WholeSpace.hpp"

namespace RGADI::Details {
namespace {

/// The last Lyapunov equation leaves most of the tolerance to the quadratic term.
constexpr double lastInnerShare = 0.1;
/// An inner residual of this times the square of the Riccati residual keeps the convergence
/// quadratic. Far from the solution the latter counts as the second number, which keeps the
/// feedback stabilizing.
constexpr double forcing = 0.1, largestForcedResidual = 0.3;
/// Three more digits cost less than another Newton step.
constexpr double worthFinishing = 1e3;
/// A step stalls if it does not halve the residual, though the feedback has settled to half the
/// digits or the residual is below rounding. A second stall ends the run; a third, where the
/// criterion needs an exact step more.
constexpr double improvement = 0.5, settledFeedback = 1e-7, roundedResidual = 1e-16;
constexpr int mostStalls = 2, mostStallsOnFeedback = 3;

}  // namespace

NewtonRule::NewtonRule(const Context& context, const MatrixEquation& equation, NewtonState& state)
    : context_(context),
      options_(context.options),
      equation_(equation),
      state_(state),
      best_(equation, {}),
      inexact_(options_.inexactNewton),
      mayUseWholeSpace_(mayUseWholeSpace(context, equation)) {}

double NewtonRule::relativeInnerTarget() const {
  const double last = std::max(lastInnerShare * options_.tolerance, smallestTarget);
  const double forced =
      forcing * std::pow(std::min(relative(state_.residual), largestForcedResidual), 2);
  return inexact_ && forced > worthFinishing * last ? forced : last;
}

double NewtonRule::innerTarget() const { return relativeInnerTarget() * equation_.constantNorm; }

bool NewtonRule::endsDuring(Iterate& inner) {
  context_.recordShift(inner.shifts().back());
  if (context_.observer.stopRequested()) {
    ending_ = context_.interrupted();
    return true;
  }
  if (mayUseWholeSpace_ && inner.basis().columns() >= equation_.pencil.system().order()) {
    mayUseWholeSpace_ = false;
    const std::optional<Solution> solution = solveOnWholeSpace(context_, equation_);
    if (solution && accepts(*solution, inner)) return true;
  }
  if (inner.steps() == options_.maximumInnerIterations && inner.residual() > inner.setup().target)
    ending_ = {Status::MaximumIterations,
               text("The Lyapunov equation of a Newton step was not solved in ", inner.steps(),
                    " steps. Raise Solver/Maximum Inner Iterations.")};
  return !goesOn();
}

// A projection is the result if nothing better can come.
bool NewtonRule::accepts(const Solution& solution, const Iterate& inner) {
  const bool atRounding = solution.ending.status == Status::Stagnated &&
                          solution.residual < roundingLevel(equation_, solution);
  if (!solution.converged() && (!atRounding || options_.stopOnFeedbackChange)) return false;
  context_.report.innerIterations.push_back(inner.steps());
  context_.recordIteration(solution.residual, text(inner.steps(), " inner steps and a projection"));
  finished_ = solution;
  ending_ = solution.ending;
  return true;
}

// The inner basis also serves the Riccati equation itself, since G is in the span of its W.
bool NewtonRule::endsByProjection(Iterate& inner, double work) {
  const double target = iterationShare * options_.tolerance * equation_.constantNorm;
  const int columns = inner.basis().columns(), p = equation_.W.columns();
  const bool promising = relativeInnerTarget() < std::sqrt(options_.tolerance) &&
                         work > newtonProjectionWork(columns) &&
                         equation_.pencil.solves().backend().isDirect();
  if (options_.projection == Options::Projection::Never || options_.stopOnFeedbackChange ||
      columns > equation_.pencil.system().order() ||
      !(promising || options_.projection == Options::Projection::Always))
    return false;
  ResidualForm form = inner.basis().form(false);
  if (!state_.G.empty())
    form.MZ += timesTranspose(form.W.columnRange(p, state_.G.columns()), form.ZtB);
  form.W = form.W.columnRange(0, p);
  const std::optional<Combination> projected = project(form, target);
  if (!projected || projected->residual > target) return false;
  Solution solution = certify(context_, equation_, inner.basis(), *projected);
  solution.extraction = "Galerkin projection";
  return solution.converged() && accepts(solution, inner);
}

bool NewtonRule::admits(const Inner& inner) {
  if (const std::optional<Trouble>& trouble = inner.trouble()) {
    ending_ = trouble->mode ? stabilize(*trouble->mode) : trouble->ending;
    return false;
  }
  return goesOn() && !endsByProjection(inner.X_, inner.work_.total());
}

std::optional<Ending> NewtonRule::stabilize(const Mode& mode) {
  if (!isReachable(mode, equation_.B)) return notStabilizableEnding(mode.value);
  if (++stabilized_ > mostUnstableModes) return tooManyUnstableModesEnding();
  if (!state_.hasIterate && stabilized_ == 1)
    context_.observer.warn(
        "The initial feedback does not stabilize the system, so it is corrected.");
  context_.observer.note("Stabilizing the eigenvalue " + describe(mode.value));
  // Inexact steps can lose stability, which exact ones keep.
  if (context_.report.iterations > 0) inexact_ = false;
  state_.stabilize(equation_, mode, !options_.feedbackOnly);
  return std::nullopt;
}

Solution NewtonRule::certified(const NewtonState& state) const {
  Solution solution;
  if (options_.feedbackOnly) {
    solution.G = state.G;
    solution.residual = relative(std::max(state.residual, rounding_));
    solution.ending = solution.residual <= options_.tolerance ? Ending{Status::Converged, ""}
                                                              : context_.stagnated();
  } else {
    solution = compressAndCertify(context_, equation_, state.Z);
  }
  solution.extraction = "plain iterate";
  return solution;
}

std::optional<Ending> NewtonRule::endingAfterStep() {
  const double residual = relative(state_.residual);
  const bool improved = state_.residual < improvement * best_.residual;
  if (state_.residual < best_.residual || options_.exactIterates) best_ = state_;
  if (options_.stopOnFeedbackChange && state_.feedbackChange <= options_.tolerance) {
    finished_ = certified(state_);
    // Rounding may stop the feedback far from the solution.
    if (finished_->residual <= std::sqrt(options_.tolerance)) return Ending{Status::Converged, ""};
    return context_.stagnated();
  }
  stalls_ = !improved && (state_.feedbackChange < settledFeedback || residual < roundedResidual)
                ? stalls_ + 1
                : 0;
  if (stalls_ == (options_.stopOnFeedbackChange ? mostStallsOnFeedback : mostStalls))
    return context_.stagnated();
  if (!options_.stopOnFeedbackChange &&
      residual <= std::max(iterationShare * options_.tolerance, smallestTarget)) {
    finished_ = certified(state_);
    return finished_->ending;
  }
  return context_.limitReached();
}

void NewtonRule::judge(const Iterate& inner, double length) {
  rounding_ = inner.rounding();
  context_.report.innerIterations.push_back(inner.steps());
  context_.recordIteration(relative(state_.residual),
                           text(inner.steps(), " inner steps, length ", length,
                                ", feedback change ", state_.feedbackChange));
  // The change in an inexact step proves nothing.
  if (relative(inner.setup().target) > options_.tolerance + smallestTarget)
    state_.feedbackChange = 1;
  ending_ = endingAfterStep();
}

Solution NewtonRule::conclude() {
  Solution solution = finished_ ? *finished_ : certified(best_);
  solution.ending = *ending_;
  return solution;
}

}  // namespace RGADI::Details
