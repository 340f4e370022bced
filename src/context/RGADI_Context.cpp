#include "RGADI_Context.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"

namespace RGADI::Details {

void Context::recordIteration(double residual, const std::string& detail) const {
  report.history.push_back(residual);
  observer.progress(++report.iterations, residual, options.tolerance, detail);
}

void Context::recordShift(Complex shift) const {
  if (std::count(report.shifts.begin(), report.shifts.end(), shift) == 0)
    report.shifts.push_back(shift);
}

std::optional<Ending> Context::limitReached() const {
  if (observer.stopRequested()) return interrupted();
  if (report.iterations < options.maximumIterations) return std::nullopt;
  return Ending{
      Status::MaximumIterations,
      text("The tolerance was not met in ", report.iterations,
           " iterations. Raise Solver/Maximum Iterations",
           options.exactIterates ? ", or leave the method, shifts and omega to Auto." : ".")};
}

Ending Context::interrupted() const {
  return {Status::Interrupted, text("Stopped on request after ", report.iterations,
                                    " iterations, with the best iterate.")};
}

Ending Context::stagnated() const {
  return {
      Status::Stagnated,
      text("Rounding errors of the steps keep the residual above the tolerance ", options.tolerance,
           ". Raise Solver/Convergence Tolerance, or try another Solver/Method.")};
}

}  // namespace RGADI::Details
