#include "RGADI_Indefinite.hpp"

#include "RGADI_Methods.hpp"
#include "RGADI_Residual.hpp"
#include "RGADI_Stability.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {

namespace {

/// The residuals of the parts add up. The first equation gets this share of the tolerance, and each
/// later one the second.
constexpr double firstShare = 0.25, laterShare = 0.04;
/// Newton's method halves the error even where the solution is about to cease to exist.
constexpr int mostCorrections = 40;
/// Of the eigenvalues of X, below the rounding of the largest by as much as a stiff A magnifies.
constexpr double negligibleShare = 1e-24;

Ending noSolutionEnding() {
  return {
      Status::Unstable,
      "There is no stabilizing solution, since the cost has no minimum: the negative part of Q, "
      "or the cross term, outweighs R. Raise R, or make Q less negative."};
}

/// plus plus^T - minus minus^T, with what cancels taken out if the residual allows that.
Solution certifiedDifference(const Context& context, const MatrixEquation& equation,
                             const Block& plus, const Block& minus) {
  const SignedFactor X = SignedFactor::difference(plus, orthogonalColumns(minus));
  if (X.U.empty()) return certify(context, equation, X, false);
  Solution compact =
      certify(context, equation,
              diagonalize(X.U, triangularFactor({X.U}), Matrix::diagonal(X.signs), negligibleShare),
              context.options.compress);
  if (compact.converged()) return compact;
  Solution plain = certify(context, equation, X, false);
  return plain.residual < compact.residual ? plain : compact;
}

}  // namespace

// X_0 solves the equation without V, so its residual is -V V^T. Newton's method then takes
//
//   X <- X - Y,   (M - G B^T) Y N^T + N Y (M - G B^T)^T + V V^T = 0,   V <- N Y B,   G <- G - V,
//
// and the residual is -V V^T again. X falls to the stabilizing solution if there is one; if not,
// the loop becomes unstable.
Solution solveIndefinite(const Context& context, const MatrixEquation& equation,
                         const DefiniteSolver& solve) {
  const double target = std::max(context.options.tolerance, smallestTarget) * equation.constantNorm;
  Options options = context.options;
  options.feedbackOnly = options.stopOnFeedbackChange = false;
  options.sufficientResidual = 0;
  // The corrections need a stable loop to start from.
  if (!equation.B.empty()) options.largestCheckedOrder = equation.pencil.system().order();
  const Context part{options, context.observer, context.report};
  const auto aimedAt = [&](MatrixEquation definite, double share) {
    definite.negativeW = definite.solutionScale = definite.residualScale = {};
    definite.constantNorm = definite.W.empty() ? 1 : squaredNorm2(definite.W);
    options.tolerance = std::min(share * target / definite.constantNorm, firstShare);
    return definite;
  };

  MatrixEquation current = aimedAt(equation, firstShare);
  Solution last = solve(part, current);
  const Block plus = last.X.part(1);
  Block minus = last.X.part(-1), G = last.G, V = equation.negativeW;
  options.method = Method::RGadi;
  options.largestCheckedOrder = 0;
  bool unstable = false;
  for (int step = 0;
       step < mostCorrections && isUsable(current, last) && squaredNorm2(V) > laterShare * target;
       ++step) {
    context.observer.note(text("Correcting for the negative part of the constant term, ",
                               squaredNorm2(V) / equation.constantNorm, " of it"));
    current = aimedAt({equation.pencil.withFixedFeedback(G, equation.B), V, {}}, laterShare);
    // Each Lyapunov equation has its own allowance of steps.
    options.maximumIterations = context.report.iterations + context.options.maximumIterations;
    last = solveByBasis(part, current);
    const Status status = last.ending.status;
    unstable = !equation.B.empty() && (status == Status::Unstable || status == Status::Singular ||
                                       status == Status::Diverged);
    if (unstable) break;
    minus = sideBySide(minus, last.X.U);
    V = equation.B.empty() || last.X.U.empty() ? Block() : equation.feedbackOf(last.X);
    if (!V.empty()) G = plusProduct(G, V, -1.0 * Matrix::identity(V.columns()));
  }

  context.report.closedLoop = ClosedLoop::NotChecked;
  Solution solution = certifiedDifference(context, equation, plus, minus);
  solution.extraction = "difference of two factors";
  solution.isDense = last.isDense;
  if (unstable) {
    solution.ending = noSolutionEnding();
  } else if (!isUsable(current, last)) {
    solution.ending = last.ending;
  }
  return solution;
}

}  // namespace RGADI::Details
