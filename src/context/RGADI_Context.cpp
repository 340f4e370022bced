#include "RGADI_Context.hpp"

#include <algorithm>

namespace RGADI::Details {

void Context::recordIteration(double residual, const std::string& detail) const {
  report.history.push_back(residual);
  observer.progress(++report.iterations, residual, options.tolerance, detail);
}

void Context::recordShift(Complex shift) const {
  if (std::count(report.shifts.begin(), report.shifts.end(), shift) == 0)
    report.shifts.push_back(shift);
}

std::optional<Termination> Context::limitReached(int uncounted) const {
  if (observer.stopRequested()) return Termination{Cause::Interrupted};
  if (report.iterations - uncounted < options.maximumIterations) return std::nullopt;
  return Termination{Cause::StepLimit};
}

}  // namespace RGADI::Details
