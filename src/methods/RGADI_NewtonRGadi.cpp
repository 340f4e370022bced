#include "RGADI_FixedShifts.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_NewtonRule.hpp"

namespace RGADI::Details {

// Kleinman's form of Newton's method, with R-GADI inside.
Candidate solveByNewtonRGadi(const Task& task) {
  const StandardEquation& equation = task.equation;
  const Options& options = task.options();
  NewtonState X(equation, task.goal.feedback);
  NewtonRule rule(task, X);
  IterateSetup setup;
  setup.weights = equation.working.weights;
  setup.B = equation.B();
  setup.keepBasis = !options.feedbackOnly;
  setup.omega = options.omega;
  while (rule.goesOn()) {
    // (M - G B^T) Y N^T + N Y (M - G B^T)^T + W W^T + G G^T = 0
    setup.target = rule.innerTarget();
    Iterate Y(equation.pencil.withFeedback(X.G, equation.B()), sideBySide(equation.W(), X.G),
              setup);
    const auto shifts = makeShiftSource(
        Y, fixedShifts(options.shifts, Y.pencil, task.goal.method == Method::NewtonAdi));
    NewtonRule::Inner inner(rule, Y, *shifts);
    inner.iterate();
    if (!rule.admits(inner)) continue;

    // X <- X + t (Y - X) and G <- N X B, where a line search may cut t below 1
    const Block Z = options.feedbackOnly ? Block() : Y.factor();
    const Block NYB = options.omega > 0 ? equation.feedbackOf(SignedFactor::positive(Z)) : Y.G;
    const double t = X.moveTowards(Z, NYB, Y.residualFactor(), options.tolerableRise);
    rule.judge(Y, t);
  }
  return rule.conclude();
}

}  // namespace RGADI::Details
