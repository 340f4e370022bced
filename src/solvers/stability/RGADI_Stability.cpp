#include "RGADI_Stability.hpp"

#include <numeric>

#include "RGADI_Dissipation.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Iteration.hpp"
#include "RGADI_WholeSpace.hpp"

namespace RGADI::Details {
namespace {

/// Up to the first order, all eigenvalues are cheaper than a probe; up to the second, affordable.
constexpr int cheapOrder = 300, affordableOrder = 1500;

Verdict checkAllEigenvalues(const MatrixEquation& loop) {
  const DenseEquation dense = densify(loop);
  const Complex value = rightmost(eigen(dense.withoutMass(dense.M), false).values);
  const std::string evidence = "its rightmost eigenvalue is " + describe(value);
  if (value.real() < -marginalBand(loop.pencil)) return {ClosedLoop::Stable, evidence, {}};
  return {ClosedLoop::Unstable, evidence,
          findUnstableMode(loop.pencil, value, randomBlock(loop.pencil.system().shape(), 1, 3),
                           marginalBand(loop.pencil))};
}

// ADI steps never shrink the part y^H W of the residual factor that belongs to an unstable mode.
// For a W of standard normal entries that part starts as a standard normal vector, so if all of W
// falls below `threshold`, such a mode has escaped with a probability below 1e-4.
Verdict probe(const Context& context, const Pencil& loop, int seed) {
  const bool direct = loop.solves().backend().isDirect();
  const int columns = direct ? 4 : 2;
  const double threshold = direct ? 0.15 : 0.01;
  IterationSetup setup;
  setup.keepBasis = false;
  setup.target = threshold * threshold;
  // The residuals of the solves must add up to less than the threshold.
  setup.solveTolerance = [](double reduction) { return 0.03 * std::sqrt(reduction); };
  Iteration iteration(loop, randomBlock(loop.system().shape(), columns, seed), setup);
  const std::vector<int>& inner = context.report.innerIterations;
  const int solveSteps = inner.empty() ? context.report.iterations : inner.back();
  while (iteration.residual() > setup.target) {
    if (iteration.steps() == 200 + 2 * solveSteps || context.observer.stopRequested())
      return {ClosedLoop::NoUnstableModeFound,
              text("a random probe neither grew nor died out in ", iteration.steps(), " steps"),
              {}};
    const std::optional<Trouble> trouble = iteration.advance();
    if (!trouble) continue;
    if (trouble->mode && trouble->mode->value.real() >= -marginalBand(loop))
      return {ClosedLoop::Unstable, "it has the eigenvalue " + describe(trouble->mode->value),
              trouble->mode};
    if (trouble->ending.status == Status::Diverged)
      return {ClosedLoop::Unstable, "a random probe grew without bound", {}};
    return {ClosedLoop::NotChecked, trouble->ending.message, {}};
  }
  return {ClosedLoop::Stable, text("a random probe died out in ", iteration.steps(), " steps"), {}};
}

Ending noStableLoopEnding(const Pencil& pencil, const Verdict& verdict) {
  const bool marginal = verdict.mode && verdict.mode->value.real() <= 10 * marginalBand(pencil);
  return {
      Status::Unstable,
      text("The residual is small, but the closed loop is not stable: ", verdict.evidence, ". ",
           marginal ? "C does not see that mode on the imaginary axis, so there is no stabilizing "
                      "solution. Add an output that sees it."
                    : "Give an Initial Feedback that stabilizes, with Newton R-GADI.")};
}

}  // namespace

Ending tooManyUnstableModesEnding() {
  return {Status::Unstable,
          text("(A, E) has more than ", mostUnstableModes,
               " unstable modes. Check the sign of A, or give an Initial Feedback.")};
}

Verdict checkStability(const Context& context, const MatrixEquation& equation, const Block& G,
                       std::optional<double> residual) {
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  // On an unstable eigenvector v of the loop, the Riccati equation gives |G^T v|^2 <= residual
  // |v|^2, so the feedback is too weak there to outweigh a dissipation above ||B|| sqrt(residual).
  const double gain = residual ? std::min(norm2(G), std::sqrt(*residual)) : norm2(G);
  if (provesDissipation(equation.pencil, gain * norm2(equation.B)))
    return {ClosedLoop::Stable, "A dissipates more than the feedback can add", {}};
  const MatrixEquation loop{equation.pencil.withFeedback(G, equation.B), {}, {}};
  const long long order = loop.pencil.system().order();
  if (order <= cheapOrder) return checkAllEigenvalues(loop);
  const Verdict verdict = probe(context, loop.pencil, 4);
  const bool decided = verdict.outcome == ClosedLoop::Stable || verdict.mode;
  return decided || order > affordableOrder ? verdict : checkAllEigenvalues(loop);
}

Solution withStableLoop(const Context& context, const MatrixEquation& equation, Solution solution) {
  // A solution that rounding alone keeps from the tolerance will be used too.
  const auto isUsable = [&] {
    return solution.converged() ||
           (solution.ending.status == Status::Stagnated && solution.residual < 1e-3);
  };
  for (int moved = 0; isUsable(); ++moved) {
    const Verdict verdict =
        checkStability(context, equation, solution.G, solution.residual * equation.constantNorm);
    context.report.closedLoop = verdict.outcome;
    context.observer.note(
        text("Closed loop: ", toString(verdict.outcome), ", as ", verdict.evidence));
    if (verdict.outcome == ClosedLoop::Stable) break;
    if (context.observer.stopRequested()) {
      solution.ending = context.interrupted();
    } else if (verdict.outcome != ClosedLoop::Unstable) {
      context.observer.warn("The closed loop is not proven stable: " + verdict.evidence);
      break;
    } else if (verdict.mode && !isReachable(*verdict.mode, equation.B)) {
      solution.ending = notStabilizableEnding(verdict.mode->value);
    } else if (!verdict.mode || verdict.mode->value.real() <= 10 * marginalBand(equation.pencil)) {
      solution.ending = noStableLoopEnding(equation.pencil, verdict);
    } else if (moved == mostUnstableModes) {
      solution.ending = tooManyUnstableModesEnding();
    } else if (const Block added = mirror(*verdict.mode, equation.B, 0);
               context.options.feedbackOnly) {
      const Block G = equation.feedbackOf(SignedFactor::positive(added));
      addScaled(G, 1, solution.G);
      solution.G = G;
    } else {
      const std::string extraction = solution.extraction;
      // No truncation: the residual does not notice the new columns.
      const Block Z = orthogonalColumns(sideBySide(solution.X.U, added));
      solution = certify(context, equation, SignedFactor::positive(Z), false);
      solution.extraction = extraction;
      context.report.closedLoop = ClosedLoop::NotChecked;
    }
  }
  return solution;
}

}  // namespace RGADI::Details
