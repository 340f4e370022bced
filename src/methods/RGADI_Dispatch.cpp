#include "RGADI_Dispatch.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_Indefinite.hpp"
#include "RGADI_LastWord.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_Residual.hpp"
#include "RGADI_Stability.hpp"

namespace RGADI::Details {
namespace {

/// The user's residual is often a few times the balanced one, and a digit more costs less than a
/// second solve.
constexpr double balancedShare = 0.1;

Solution zeroSolution() {
  Solution solution = Solution::none({Status::Converged, ""});
  solution.residual = 0;
  return solution;
}

bool checksStability(const Context& context, const MatrixEquation& equation) {
  return equation.pencil.system().order() <= context.options.largestCheckedOrder;
}

/// A run that only missed the margin of its balanced tolerance has not run out of steps.
Solution withoutMissedMargin(const Context& context, Solution solution) {
  if (solution.ending.status == Status::MaximumIterations &&
      !context.options.stopOnFeedbackChange &&
      solution.residual <= context.options.sufficientResidual)
    solution.ending = {Status::Converged, ""};
  return solution;
}

Solution solveLyapunov(const Context& context, const MatrixEquation& equation) {
  const Method method = context.options.method;
  Solution solution = equation.W.empty()       ? zeroSolution()
                      : method == Method::Gadi ? solveByDenseGadi(context, equation)
                      : method == Method::R2Adi
                          ? solveByTwoShifts(context, equation)
                          : withoutMissedMargin(context, solveByBasis(context, equation));
  // Two of the methods have no Ritz values to tell them why they fail.
  const Status status = solution.ending.status;
  const bool unexplained = (method == Method::Gadi || method == Method::R2Adi) &&
                           (status == Status::Diverged ||
                            (status == Status::MaximumIterations && solution.residual > 1e-3));
  if (unexplained || (isUsable(equation, solution) && checksStability(context, equation)))
    solution.ending = refuteStability(context, equation).value_or(solution.ending);
  return solution;
}

Solution checked(const Context& context, const MatrixEquation& equation, const Solution& found) {
  const Solution solution = withoutMissedMargin(context, found);
  return checksStability(context, equation) ? withStableLoop(context, equation, solution)
                                            : solution;
}

bool deservesAnotherMethod(const MatrixEquation& equation, const Solution& solution) {
  const Status status = solution.ending.status;
  return status == Status::Diverged || status == Status::ShiftedSolveFailed ||
         (status == Status::Stagnated && solution.residual > roundingLevel(equation, solution));
}

Solution solveByRadi(const Context& context, const MatrixEquation& equation,
                     const Block& feedback) {
  context.report.method = toString(Method::Radi);

  Solution first = checked(context, equation, solveByBasis(context, equation));
  if (context.options.method == Method::Radi || !deservesAnotherMethod(equation, first))
    return first;

  context.observer.note(
      text("RADI ended as ", toString(first.ending.status), "; trying Newton R-GADI"));
  Report report;
  Solution second =
      checked({context.options, context.observer, report}, equation,
              solveByNewtonRGadi({context.options, context.observer, report}, equation, feedback));
  if (!second.converged() && second.residual >= first.residual) return first;
  context.report.method = toString(Method::NewtonRGadi);
  context.report.iterations = report.iterations;
  context.report.history = report.history;
  context.report.innerIterations = report.innerIterations;
  context.report.closedLoop = report.closedLoop;
  return second;
}

Solution solveRiccati(const Context& context, const MatrixEquation& equation,
                      const Block& feedback) {
  const Method method = context.options.method;
  if (equation.W.empty()) return checked(context, equation, zeroSolution());
  if (method == Method::Auto || method == Method::Radi)
    return solveByRadi(context, equation, feedback);
  return checked(context, equation,
                 method == Method::NewtonGadi ? solveByDenseNewton(context, equation, feedback)
                                              : solveByNewtonRGadi(context, equation, feedback));
}

Solution solveOnce(const Context& context, const MatrixEquation& equation, const Block& feedback) {
  const auto solveDefinite = [&](const Context& inner, const MatrixEquation& definite) {
    return definite.B.empty() ? solveLyapunov(inner, definite)
                              : solveRiccati(inner, definite, feedback);
  };
  if (equation.negativeW.empty()) return solveDefinite(context, equation);
  const Solution solution = solveIndefinite(context, equation, solveDefinite);
  return equation.B.empty() ? solution : checked(context, equation, solution);
}

/// The tolerance is to hold for the balanced equation, which makes the result independent of the
/// user's units, and for the user's own, which the report speaks of.
Solution solveForTheUser(const Context& context, const MatrixEquation& equation,
                         const Block& feedback) {
  Report& report = context.report;
  const double tolerance = context.options.tolerance;
  const bool balanced = !equation.residualScale.empty();
  Options options = context.options;
  options.sufficientResidual = balanced ? tolerance : 0;
  const auto attempt = [&](double aim) {
    options.tolerance = aim;
    const Context inner{options, context.observer, report};
    Solution found = solveOnce(inner, equation, feedback);
    const PhaseTimer timer(report.seconds, Phase::Verification);
    return std::pair(found, usersResidual(equation, found, tolerance));
  };

  auto [solution, residual] = attempt(balanced ? balancedShare * tolerance : tolerance);
  for (const bool toRounding : {false, true}) {
    if (!balanced || !solution.converged() || solution.isDense ||
        options.balancedResidualSuffices || residual <= tolerance)
      break;
    context.observer.note(
        text("In the given units the residual is ", residual, "; solving more accurately"));
    options.sufficientResidual = 0;
    const ClosedLoop closedLoop = report.closedLoop;
    const auto next = attempt(std::max(
        smallestTarget, toRounding ? 0 : balancedShare * solution.residual * tolerance / residual));
    if (next.first.residual < solution.residual) {
      std::tie(solution, residual) = next;
    } else {
      solution.ending = next.first.ending;
      report.closedLoop = closedLoop;
    }
  }
  const bool trusted = equation.B.empty() || !checksStability(context, equation) ||
                       context.report.closedLoop == ClosedLoop::Stable;
  giveLastWord(context, equation, solution, residual, trusted);
  return solution;
}

}  // namespace

Solution solveMatrixEquation(const Context& context, const StandardForm& form,
                             ShiftedSolves& solves) {
  Report& report = context.report;
  const MatrixEquation equation = form.equation(solves);
  const int factorizations = solves.factorizations();
  const long long krylovIterations = solves.krylovIterations(),
                  solvedColumns = solves.solvedColumns();
  report.method = toString(context.options.method);
  Solution solution;
  try {
    // Rows that are plainly unstable are worth a check at any size.
    Options options = context.options;
    if (options.largestCheckedOrder > 0 && !form.model().structure.unstableRowsHint.empty())
      options.largestCheckedOrder = form.system().order();
    solution =
        solveForTheUser({options, context.observer, report}, equation, form.initialFeedback());
  } catch (const Breakdown& failure) {
    solution.ending = {
        Status::ShiftedSolveFailed,
        text("The solve broke down: ", failure.what(),
             ". Check that (A, E) is stable and regular, or leave the method to Auto.")};
  }
  if (const Block& cross = equation.pencil.feedback(); !cross.empty())
    solution.G = plusProduct(solution.G, cross, Matrix::identity(cross.columns()));
  if (!form.initialFeedback().empty() && report.method == toString(Method::Radi))
    context.observer.warn(
        "The initial feedback is not used, since RADI needs none. Newton R-GADI starts from it.");
  form.restore(solution);
  if (!std::isfinite(largestEntry(solution.X.U)) || !std::isfinite(largestEntry(solution.G)))
    solution = Solution::none(
        {Status::Diverged, "The solution is beyond the range of a double. Rescale C."});
  report.status = solution.ending.status;
  report.message = solution.ending.message;
  if (solution.ending.suspectsSign)
    report.message += form.model().operands.negated
                          ? " Here A is -F. If the matrix is the A of x' = A x, give it as A."
                          : " If the matrix is the F of F^T X + X F = C^T C, give it as F.";
  if (report.status == Status::Unstable || report.status == Status::NotStabilizable)
    report.message += form.model().structure.unstableRowsHint;
  report.structure = form.model().structure.description;
  report.residual = solution.residual;
  report.residualFromRecurrence = context.options.feedbackOnly;
  report.extraction = solution.extraction;
  report.columns = context.options.feedbackOnly ? 0 : solution.X.U.columns();
  report.shiftedSolver = solves.backend().name();
  report.factorizations = solves.factorizations() - factorizations;
  report.krylovIterations = solves.krylovIterations() - krylovIterations;
  report.solvedColumns = solves.solvedColumns() - solvedColumns;
  return solution;
}

Solution solveMatrixEquation(const Context& context, Model model, Workspace& workspace) {
  const Options& options = context.options;
  const ModelChain& prepared = workspace.prepare(std::move(model), context);
  const Operands& operands = prepared.model().operands;
  const StandardForm form(prepared.model(), context);
  const System& system = prepared.system();
  if (options.method == Method::Gadi || options.method == Method::NewtonGadi)
    requireDenseFits(options.method, system);
  context.report.equation = operands.formula(system.hasMass());
  context.observer.note(text("Solving ", context.report.equation, " with n = ", system.order(),
                             system.isSymmetric() ? ", symmetric" : ""));
  context.observer.note(
      text("Method: ", options.method == Method::Auto ? "RADI" : toString(options.method),
           ", omega ", options.omega, ", tolerance ", options.tolerance));
  ShiftedSolves& solves = workspace.solves(std::max(1, form.solvedColumns()), context);
  if (!workspace.keepsFactorizations() && system.order() > options.largestCheckedOrder &&
      operands.negativePart.empty())
    solves.expectNoFurtherUse();
  Solution solution = solveMatrixEquation(context, form, solves);
  workspace.restore(solution);
  return solution;
}

}  // namespace RGADI::Details
