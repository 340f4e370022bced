#include "RGADI_LastWord.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_ErrorEstimate.hpp"
#include "RGADI_PhaseTimer.hpp"
#include "RGADI_Residual.hpp"

namespace RGADI::Details {

namespace {

/// Half the digits of a double.
constexpr double acceptedError = 1e-8;

Ending endingAtRoundingLimit(const Context& context, double residual,
                             const std::optional<ErrorEstimate>& error, bool trusted) {
  const Options& options = context.options;
  const std::string limit = text("Rounding keeps the residual at ", residual,
                                 ", above the tolerance ", options.tolerance);
  if (!error)
    return {Status::Stagnated,
            limit + ", and the error could not be estimated. Raise Solver/Convergence Tolerance."};
  const std::string both =
      text(limit, "; the estimated error of the solution is ", error->users, ".");
  if (error->users > acceptedError)
    return {Status::Stagnated, both +
                                   " The equation is too ill-conditioned for more digits. If these "
                                   "do, raise Solver/Convergence Tolerance."};
  if (!trusted) return {Status::Stagnated, both + " The closed loop could not be shown stable."};
  if (!options.acceptRoundingLimit)
    return {
        Status::Stagnated,
        both +
            " Raise Solver/Convergence Tolerance, or set Solver/Accept Rounding Limit to Always."};
  context.observer.warn(both);
  return {Status::Converged, ""};
}

}  // namespace

void giveLastWord(const Context& context, const MatrixEquation& equation, Solution& solution,
                  double usersResidual, bool trusted) {
  Report& report = context.report;
  const Options& options = context.options;
  solution.balancedResidual = solution.residual;
  if (solution.X.U.empty() || !equation.hasConstantTerm()) return;
  const PhaseTimer timer(report.seconds, Phase::Verification);
  report.backwardError = backwardError(equation, solution);
  const bool atLimit = isAtRoundingLimit(equation, solution);
  const bool inVain = endsAtRoundingLimit(equation, solution);
  solution.residual = usersResidual;

  const Status status = solution.ending.status;
  const bool open = status == Status::Stagnated || inVain ||
                    (status == Status::Converged && !options.stopOnFeedbackChange);
  if (!open) return;
  const double judged =
      options.balancedResidualSuffices ? solution.balancedResidual : usersResidual;
  const bool balancedToo = solution.balancedResidual <= options.tolerance || atLimit;
  if (judged <= options.tolerance && balancedToo && trusted && !options.stopOnFeedbackChange) {
    solution.ending = {Status::Converged, ""};
  } else if (atLimit && judged > options.tolerance) {
    const std::optional<ErrorEstimate> error = estimateError(context, equation, solution);
    report.limitedByRounding = true;
    if (error) {
      report.estimatedError = error->users;
      solution.balancedError = error->balanced;
    }
    solution.ending = !error && context.observer.stopRequested()
                          ? context.interrupted()
                          : endingAtRoundingLimit(context, usersResidual, error, trusted);
  } else if (status == Status::Converged || !equation.residualScale.empty()) {
    solution.ending = context.stagnated();
  }
}

}  // namespace RGADI::Details
