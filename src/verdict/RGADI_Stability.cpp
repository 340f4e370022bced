#include "RGADI_Stability.hpp"

#include "RGADI_DenseForm.hpp"
#include "RGADI_DenseSpectrum.hpp"
#include "RGADI_Dissipation.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Probe.hpp"
#include "RGADI_Residual.hpp"

namespace RGADI::Details {
namespace {

/// Up to this order, all eigenvalues are cheaper than a probe.
constexpr int cheapOrder = 300;
/// Of a dense solve, which is about a third of the eigenvalues alone.
constexpr double probeShare = 0.1;
/// A solution that only rounding keeps from the tolerance will be used, if it has these digits.
constexpr double usableResidual = 1e-3;

/// Nothing if the loop that was not found stable has a mode that can be mirrored.
std::optional<Ending> whyNotToMove(const Context& context, const MatrixEquation& equation,
                                   const Verdict& verdict, int moved) {
  if (context.observer.stopRequested()) return context.interrupted();
  if (verdict.outcome == ClosedLoop::Unknown)
    return Ending{
        Status::StabilityUnknown,
        text("The residual is small, but the closed loop could not be shown stable: ",
             verdict.evidence,
             ". If A is known to be stable, so is the loop: set Solver/Check Stability to Never.")};
  const std::string unstable =
      "The residual is small, but the closed loop is not stable: " + verdict.evidence;
  const Ending unseen{Status::Unstable,
                      unstable +
                          ". C does not see that mode on the imaginary axis, so there is no "
                          "stabilizing solution. Add an output that sees it."};
  if (verdict.unseenOnAxis) return unseen;
  if (!verdict.mode)
    return Ending{Status::Unstable,
                  unstable + ". Give an Initial Feedback that stabilizes, with Newton R-GADI."};
  if (!isReachable(*verdict.mode, equation.B)) return notStabilizableEnding(verdict.mode->value);
  if (verdict.mode->onAxis) return unseen;
  return moved == mostUnstableModes ? std::optional(tooManyUnstableModesEnding()) : std::nullopt;
}

}  // namespace

Verdict checkStability(const Context& context, const MatrixEquation& equation, const Block& G,
                       std::optional<double> residual) {
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  // On an unstable eigenvector v of the loop, the Riccati equation gives |G^T v|^2 <= residual
  // |v|^2, so the feedback is too weak there to outweigh a dissipation above ||B|| sqrt(residual).
  // That takes a semi-definite X and constant term.
  const bool definite = residual && equation.negativeW.empty();
  const double gain = norm2(equation.pencil.feedback()) +
                      (definite ? std::min(norm2(G), std::sqrt(*residual)) : norm2(G));
  if (provesDissipation(equation.pencil.bare(), gain * norm2(equation.B)))
    return {ClosedLoop::Stable, "A dissipates more than the feedback can add", {}};
  const long long order = equation.pencil.system().order();
  if (order <= cheapOrder)
    if (Verdict dense = checkAllEigenvalues(context, equation, G);
        dense.outcome != ClosedLoop::Unknown)
      return dense;
  // Where all eigenvalues are still to come, the probe may cost a part of them.
  const bool denseFollows = order > cheapOrder && order <= largestDenseOrder;
  const double mostWork = denseFollows ? probeShare * denseSolveWork(static_cast<int>(order), false)
                                       : std::numeric_limits<double>::infinity();
  Verdict verdict = probe(context, equation.pencil.withFeedback(G, equation.B), mostWork);
  const bool decided = verdict.outcome == ClosedLoop::Stable || verdict.mode;
  if (decided || !denseFollows || context.observer.stopRequested()) return verdict;
  const Verdict dense = checkAllEigenvalues(context, equation, G);
  return dense.outcome == ClosedLoop::Unknown ? verdict : dense;
}

std::optional<Ending> refuteStability(const Context& context, const MatrixEquation& equation) {
  const Verdict verdict = checkStability(context, equation, {}, {});
  if (verdict.outcome == ClosedLoop::Unknown && context.observer.stopRequested())
    return context.interrupted();
  if (verdict.outcome == ClosedLoop::Unknown)
    context.observer.warn("A could not be shown stable: " + verdict.evidence + ".");
  if (verdict.outcome != ClosedLoop::Unstable) return std::nullopt;
  if (verdict.mode) return unstableEnding(*verdict.mode);
  return Ending{Status::Unstable,
                "A is not stable: " + verdict.evidence + ". Check the sign of A."};
}

bool isUsable(const MatrixEquation& equation, const Solution& solution) {
  const Status status = solution.ending.status;
  return solution.converged() ||
         (status == Status::Stagnated && solution.residual < usableResidual) ||
         endsAtRoundingLimit(equation, solution);
}

Solution withStableLoop(const Context& context, const MatrixEquation& equation, Solution solution) {
  const bool usable = isUsable(equation, solution);
  for (int moved = 0; usable; ++moved) {
    const Verdict verdict =
        checkStability(context, equation, solution.G, solution.residual * equation.constantNorm);
    context.report.closedLoop = verdict.outcome;
    context.observer.note(
        text("Closed loop: ", toString(verdict.outcome), ", as ", verdict.evidence));
    if (verdict.outcome == ClosedLoop::Stable) break;
    if (const std::optional<Ending> ending = whyNotToMove(context, equation, verdict, moved)) {
      if (solution.converged() || verdict.outcome == ClosedLoop::Unstable)
        solution.ending = *ending;
      break;
    }
    const Block added = mirror(*verdict.mode, equation.B, 0);
    if (context.options.feedbackOnly) {
      const Block G = equation.feedbackOf(SignedFactor::positive(added));
      addScaled(G, 1, solution.G);
      solution.G = G;
      continue;
    }
    // No truncation: the residual does not notice the new columns.
    const Block Z = orthogonalColumns(sideBySide(solution.X.part(1), added));
    const std::string extraction = solution.extraction;
    solution = certify(context, equation, SignedFactor::difference(Z, solution.X.part(-1)), false);
    solution.extraction = extraction;
  }
  return solution;
}

}  // namespace RGADI::Details
