#include "RGADI_Error.hpp"
#include "RGADI_Finish.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_WholeSpace.hpp"

namespace RGADI::Details {
namespace {

using Projection = Options::Projection;

/// Below this, a recurrence says nothing of the residual of a factor in double precision.
constexpr double smallestTarget = 1e-18;
/// Up to this order, a dense solve is a cheap second opinion.
constexpr int smallOrder = 500;

class BasisMethod {
 public:
  BasisMethod(const Context& context, const MatrixEquation& equation, double strictness)
      : context_(context),
        options_(context.options),
        equation_(equation),
        exactSolves_(equation.pencil.solves().backend().isDirect()),
        // The rest of the tolerance is left to compression and to inexact solves.
        target_(std::max(options_.tolerance * (options_.compress || !exactSolves_ ? 0.7 : 1),
                         smallestTarget)),
        iteration_(equation.pencil, equation.W, setup(strictness)),
        schedule_(exactSolves_ || options_.projection == Projection::Always ? options_.projection
                                                                            : Projection::Never,
                  target_, equation.pencil.system().isSymmetric(), equation.W.columns(),
                  shiftCosts(equation.pencil, equation.W.columns(), equation.W.columns(), 1).step),
        mayUseWholeSpace_(mayUseWholeSpace(context, equation)) {}

  Solution run() {
    std::optional<Ending> ending;
    while (!ending) {
      iteration_.aimAt(schedule_.aim() * equation_.constantNorm);
      const int before = iteration_.steps();
      const std::optional<Trouble> trouble = iteration_.advance();
      if (iteration_.steps() > before) record();
      ending = trouble ? trouble->ending : tryToFinish();
      if (!ending) ending = context_.limitReached();
    }
    return conclude(*ending);
  }

 private:
  IterationSetup setup(double strictness) const {
    IterationSetup setup;
    setup.B = equation_.B;
    setup.quadratic = !equation_.B.empty();
    setup.keepBasis = !options_.feedbackOnly;
    setup.omega = options_.omega;
    Pencil pencil = equation_.pencil;
    setup.shifts = fixedShifts(options_.shifts, pencil, options_.method == Method::R1Adi);
    setup.target = target_ * equation_.constantNorm;
    setup.solveTolerance = [strictness](double reduction) {
      return strictness * IterationSetup::relaxedTolerance(reduction);
    };
    return setup;
  }

  double residual() const { return iteration_.residual() / equation_.constantNorm; }
  long long order() const { return equation_.pencil.system().order(); }

  void record() {
    const Complex shift = iteration_.lastShift();
    context_.recordShift(shift);
    context_.recordIteration(residual(), "shift " + describe(shift));
    if (residual() >= leastResidual_) return;
    leastResidual_ = residual();
    columnsAtLeast_ = iteration_.basis().columns();
    feedbackAtLeast_ = iteration_.feedback();
  }

  /// Keeps the solution if it is the best so far, and says whether it converged.
  bool offer(Solution solution) {
    const bool converged = solution.converged();
    if (!best_ || solution.residual < best_->residual) best_ = std::move(solution);
    return converged;
  }

  std::optional<Ending> tryWholeSpace() {
    mayUseWholeSpace_ = false;
    const std::optional<Solution> solution = solveOnWholeSpace(context_, equation_);
    if (!solution) return std::nullopt;
    if (solution->ending.status != Status::Stagnated && !solution->converged())
      return solution->ending;
    if (offer(*solution)) {
      if (!context_.report.history.empty()) context_.report.history.back() = solution->residual;
      return solution->ending;
    }
    // The iteration may round more kindly, but gets only so long to show it.
    if (solution->residual < 1e-4) lastStep_ = 3 * iteration_.steps() + 30;
    schedule_.giveUp();
    return std::nullopt;
  }

  std::optional<Ending> tryProjection() {
    Basis& basis = iteration_.basis();
    const std::optional<Extraction> projected =
        project(basis.form(false), target_ * equation_.constantNorm);
    const double estimate = projected ? projected->residual / equation_.constantNorm : 1;
    schedule_.record(residual(), projected ? std::optional(estimate) : std::nullopt,
                     iteration_.work());
    context_.observer.note(projected ? text("Projection: residual ", estimate)
                                     : "Projection: unstable, so the iteration goes on");
    if (estimate > target_) return std::nullopt;
    Solution solution = finish(context_, equation_, basis, *projected);
    solution.extraction = "Galerkin projection";
    if (!offer(std::move(solution))) {
      schedule_.giveUp();
      return std::nullopt;
    }
    context_.report.history.back() = estimate;
    return best_->ending;
  }

  std::optional<Ending> tryPlainIterate() {
    if (options_.feedbackOnly) {
      leastResidual_ = std::max(leastResidual_, iteration_.rounding() / equation_.constantNorm);
      return leastResidual_ <= options_.tolerance ? Ending{Status::Converged, ""}
                                                  : context_.stagnated();
    }
    if (offer(finishPlain(context_, equation_, iteration_, iteration_.basis().columns())))
      return best_->ending;
    // What the recurrence does not account for is rounding, which more steps do not remove.
    const double unexplained = best_->residual - residual();
    const double hopeless = (options_.exactIterates ? 0.1 : 1) * options_.tolerance;
    if (unexplained > hopeless || ++nearMisses_ == 2) return context_.stagnated();
    target_ = 0.1 * residual();
    return std::nullopt;
  }

  std::optional<Ending> tryToFinish() {
    const int columns = iteration_.basis().columns();
    std::optional<Ending> ending;
    if (mayUseWholeSpace_ && columns >= order()) ending = tryWholeSpace();
    if (!ending && columns <= order() && schedule_.isDue(residual(), iteration_.work(), columns))
      ending = tryProjection();
    if (!ending && residual() <= target_) ending = tryPlainIterate();
    if (!ending && iteration_.steps() == lastStep_) ending = context_.stagnated();
    return ending;
  }

  Solution conclude(Ending ending) {
    const Status status = ending.status;
    const bool numerical = status == Status::Stagnated || status == Status::Diverged ||
                           status == Status::ShiftedSolveFailed;
    if (numerical && mayUseWholeSpace_ && order() <= smallOrder)
      ending = tryWholeSpace().value_or(ending);
    if (options_.feedbackOnly) {
      best_.emplace();
      best_->G = feedbackAtLeast_;
      best_->residual = leastResidual_;
    } else if (!best_ || (leastResidual_ < best_->residual && !numerical && !best_->converged())) {
      const bool last =
          options_.omega > 0 || (options_.exactIterates && status == Status::MaximumIterations);
      const int columns = last ? iteration_.basis().columns() : columnsAtLeast_;
      // With an unstable A a small residual would be no success.
      if (offer(finishPlain(context_, equation_, iteration_, columns)) &&
          status == Status::MaximumIterations)
        ending = best_->ending;
    }
    best_->ending = ending;
    return *best_;
  }

  const Context& context_;
  const Options& options_;
  const MatrixEquation& equation_;
  bool exactSolves_;
  double target_;
  Iteration iteration_;
  ProjectionSchedule schedule_;
  bool mayUseWholeSpace_;
  std::optional<Solution> best_;
  double leastResidual_ = 1;
  int columnsAtLeast_ = 0, nearMisses_ = 0, lastStep_ = -1;
  Block feedbackAtLeast_;
};

}  // namespace

Solution solveByBasis(const Context& context, const MatrixEquation& equation) {
  Solution solution = BasisMethod(context, equation, 1).run();
  const bool inexact = !equation.pencil.solves().backend().isDirect();
  if (solution.ending.status != Status::Stagnated || !inexact || context.options.feedbackOnly ||
      solution.residual < roundingLevel(equation, solution))
    return solution;
  context.observer.note("The inner solves were too inexact; starting again with tighter ones");
  Solution second = BasisMethod(context, equation, 1e-4).run();
  return second.residual < solution.residual ? second : solution;
}

}  // namespace RGADI::Details
