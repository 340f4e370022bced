#include "RGADI_Error.hpp"
#include "RGADI_Finish.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_NewtonState.hpp"
#include "RGADI_Stability.hpp"
#include "RGADI_WholeSpace.hpp"

namespace RGADI::Details {
namespace {

/// Kleinman's form of Newton's method. Each step solves
///
///   (M - G B^T) X N^T + N X (M - G B^T)^T + W W^T + G G^T = 0.
class LowRankNewton {
 public:
  LowRankNewton(const Context& context, const MatrixEquation& equation,
                const Block& initialFeedback)
      : context_(context),
        options_(context.options),
        equation_(equation),
        state_(equation, initialFeedback),
        best_(equation, {}),
        inexact_(options_.inexactNewton),
        mayProject_(options_.projection != Options::Projection::Never),
        mayUseWholeSpace_(mayUseWholeSpace(context, equation)) {}

  Solution run() {
    std::optional<Ending> ending;
    while (!ending) ending = step();
    if (!finished_) finished_ = certified(best_);
    finished_->ending = *ending;
    return *finished_;
  }

 private:
  double relative(double norm) const { return norm / equation_.constantNorm; }

  /// The relative residual that this step's Lyapunov equation is solved to.
  double innerTarget() const {
    const double last = std::max(0.1 * options_.tolerance, 1e-18);
    const double forced = 0.1 * std::pow(std::min(relative(state_.residual), 0.3), 2);
    return inexact_ && forced > 1e3 * last ? forced : last;
  }

  Iteration startInner() const {
    Pencil loop = equation_.pencil.withFeedback(state_.G, equation_.B);
    IterationSetup setup;
    setup.B = equation_.B;
    setup.keepBasis = !options_.feedbackOnly;
    setup.omega = options_.omega;
    setup.shifts = fixedShifts(options_.shifts, loop, options_.method == Method::NewtonAdi);
    setup.target = innerTarget() * equation_.constantNorm;
    return {loop, sideBySide(equation_.W, state_.G), setup};
  }

  std::optional<Trouble> runInner(Iteration& inner) {
    while (inner.steps() == 0 || relative(inner.residual()) > innerTarget()) {
      if (inner.steps() == options_.maximumInnerIterations)
        return Trouble{{Status::MaximumIterations,
                        text("The Lyapunov equation of a Newton step was not solved in ",
                             inner.steps(), " steps. Raise Solver/Maximum Inner Iterations.")},
                       {}};
      if (std::optional<Trouble> trouble = inner.advance()) return trouble;
      context_.recordShift(inner.lastShift());
      if (context_.observer.stopRequested()) return Trouble{context_.interrupted(), {}};
      if (mayUseWholeSpace_ && inner.basis().columns() >= equation_.pencil.system().order()) {
        mayUseWholeSpace_ = false;
        std::optional<Solution> solution = solveOnWholeSpace(context_, equation_);
        if (solution && accept(*solution, inner)) return Trouble{solution->ending, {}};
      }
    }
    return std::nullopt;
  }

  /// Takes a projection as the result if nothing better can come.
  bool accept(const Solution& solution, const Iteration& inner) {
    const bool atRounding = solution.ending.status == Status::Stagnated &&
                            solution.residual < roundingLevel(equation_, solution);
    if (!solution.converged() && !atRounding) return false;
    if (options_.stopOnFeedbackChange && !solution.converged()) return false;
    context_.report.innerIterations.push_back(inner.steps());
    context_.recordIteration(solution.residual,
                             text(inner.steps(), " inner steps and a projection"));
    finished_ = solution;
    return true;
  }

  /// The inner basis also serves the Riccati equation itself, since G is in the span of its W.
  bool tryProjection(Iteration& inner) {
    const double target = 0.7 * options_.tolerance * equation_.constantNorm;
    const int columns = inner.basis().columns(), p = equation_.W.columns();
    const bool promising = innerTarget() < std::sqrt(options_.tolerance) &&
                           inner.work() > 30 * std::pow(columns, 3) &&
                           equation_.pencil.solves().backend().isDirect();
    if (!mayProject_ || options_.stopOnFeedbackChange ||
        columns > equation_.pencil.system().order() ||
        !(promising || options_.projection == Options::Projection::Always))
      return false;
    ResidualForm form = inner.basis().form(false);
    if (!state_.G.empty())
      form.MZ += timesTranspose(form.W.columnRange(p, state_.G.columns()), form.ZtB);
    form.W = form.W.columnRange(0, p);
    const std::optional<Extraction> projected = project(form, target);
    if (!projected || projected->residual > target) return false;
    Solution solution = finish(context_, equation_, inner.basis(), *projected);
    solution.extraction = "Galerkin projection";
    return solution.converged() && accept(solution, inner);
  }

  std::optional<Ending> stabilize(const Mode& mode) {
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

  Solution certified(const NewtonState& state) const {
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

  std::optional<Ending> judge() {
    const double residual = relative(state_.residual);
    const bool improved = state_.residual < 0.5 * best_.residual;
    if (state_.residual < best_.residual || options_.exactIterates) best_ = state_;
    if (options_.stopOnFeedbackChange && state_.feedbackChange <= options_.tolerance) {
      finished_ = certified(state_);
      // Rounding may stop the feedback far from the solution.
      if (finished_->residual <= std::sqrt(options_.tolerance))
        return Ending{Status::Converged, ""};
      return context_.stagnated();
    }
    stalls_ = !improved && (state_.feedbackChange < 1e-7 || residual < 1e-16) ? stalls_ + 1 : 0;
    if (stalls_ == (options_.stopOnFeedbackChange ? 3 : 2)) return context_.stagnated();
    if (!options_.stopOnFeedbackChange && residual <= std::max(0.7 * options_.tolerance, 1e-18)) {
      finished_ = certified(state_);
      return finished_->ending;
    }
    return context_.limitReached();
  }

  std::optional<Ending> step() {
    Iteration inner = startInner();
    if (const std::optional<Trouble> trouble = runInner(inner))
      return trouble->mode ? stabilize(*trouble->mode) : trouble->ending;
    if (tryProjection(inner)) return finished_->ending;
    rounding_ = inner.rounding();
    const bool wasExact = innerTarget() <= options_.tolerance + 1e-18;
    const Block next = options_.feedbackOnly ? Block() : inner.iterate();
    const Block nextG =
        options_.omega > 0 ? equation_.feedbackOf(SignedFactor::positive(next)) : inner.feedback();
    const double length =
        state_.moveTowards(next, nextG, inner.residualFactor(), options_.tolerableRise);
    context_.report.innerIterations.push_back(inner.steps());
    context_.recordIteration(relative(state_.residual),
                             text(inner.steps(), " inner steps, length ", length,
                                  ", feedback change ", state_.feedbackChange));
    // The change in an inexact step proves nothing.
    if (!wasExact) state_.feedbackChange = 1;
    return judge();
  }

  const Context& context_;
  const Options& options_;
  const MatrixEquation& equation_;
  NewtonState state_, best_;
  bool inexact_, mayProject_, mayUseWholeSpace_;
  double rounding_ = 0;
  int stabilized_ = 0, stalls_ = 0;
  std::optional<Solution> finished_;
};

}  // namespace

Solution solveByLowRankNewton(const Context& context, const MatrixEquation& equation,
                              const Block& initialFeedback) {
  return LowRankNewton(context, equation, initialFeedback).run();
}

}  // namespace RGADI::Details
