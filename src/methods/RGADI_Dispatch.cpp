#include "RGADI_Dispatch.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_Residual.hpp"
#include "RGADI_Stability.hpp"

namespace RGADI::Details {
namespace {

Solution zeroSolution() {
  Solution solution = Solution::none({Status::Converged, ""});
  solution.residual = 0;
  return solution;
}

bool checksStability(const Context& context, const MatrixEquation& equation) {
  return equation.pencil.system().order() <= context.options.largestCheckedOrder;
}

Solution solveLyapunov(const Context& context, const MatrixEquation& equation) {
  const Method method = context.options.method;
  Solution solution = equation.W.empty()        ? zeroSolution()
                      : method == Method::Gadi  ? solveByDenseGadi(context, equation)
                      : method == Method::R2Adi ? solveByTwoShifts(context, equation)
                                                : solveByBasis(context, equation);
  // Two of the methods have no Ritz values to tell them why they fail.
  const Status status = solution.ending.status;
  const bool unexplained = (method == Method::Gadi || method == Method::R2Adi) &&
                           (status == Status::Diverged ||
                            (status == Status::MaximumIterations && solution.residual > 1e-3));
  if (unexplained || (solution.converged() && checksStability(context, equation)))
    solution.ending = refuteStability(context, equation).value_or(solution.ending);
  return solution;
}

Solution checked(const Context& context, const MatrixEquation& equation, const Solution& solution) {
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
  if (!feedback.empty()) context.observer.note("RADI starts from 0 and needs no initial feedback");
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
    solution = equation.B.empty() ? solveLyapunov(context, equation)
                                  : solveRiccati(context, equation, form.initialFeedback());
  } catch (const Breakdown& failure) {
    solution.ending = {
        Status::ShiftedSolveFailed,
        text("The solve broke down: ", failure.what(),
             ". Check that (A, E) is stable and regular, or leave the method to Auto.")};
  }
  form.restore(solution);
  if (!std::isfinite(largestEntry(solution.X.U)) || !std::isfinite(largestEntry(solution.G)))
    solution = Solution::none(
        {Status::Diverged, "The solution is beyond the range of a double. Rescale C."});
  report.status = solution.ending.status;
  report.message = solution.ending.message;
  report.residual = solution.residual;
  report.residualFromRecurrence = context.options.feedbackOnly;
  report.extraction = solution.extraction;
  report.columns = solution.X.U.columns();
  report.shiftedSolver = solves.backend().name();
  report.factorizations = solves.factorizations() - factorizations;
  report.krylovIterations = solves.krylovIterations() - krylovIterations;
  report.solvedColumns = solves.solvedColumns() - solvedColumns;
  return solution;
}

Solution solveMatrixEquation(const Context& context, Model model) {
  const Options& options = context.options;
  const ModelChain prepared = preparedSystem(std::move(model), context);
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
  ShiftedSolves solves(system, options.shifted, std::max(1, form.solvedColumns()), context.observer,
                       context.report.seconds);
  Solution solution = solveMatrixEquation(context, form, solves);
  prepared.restore(solution);
  return solution;
}

}  // namespace RGADI::Details
