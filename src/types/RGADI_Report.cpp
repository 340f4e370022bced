#include "RGADI_Report.hpp"

namespace RGADI {

std::string toString(Status status) {
  switch (status) {
    case Status::Converged:
      return "converged";
    case Status::MaximumIterations:
      return "maximum iterations";
    case Status::Stagnated:
      return "stagnated";
    case Status::Diverged:
      return "diverged";
    case Status::Unstable:
      return "unstable";
    case Status::NotStabilizable:
      return "not stabilizable";
    case Status::StabilityUnknown:
      return "stability unknown";
    case Status::Singular:
      return "singular";
    case Status::ShiftedSolveFailed:
      return "shifted solve failed";
    case Status::Interrupted:
      break;
  }
  return "interrupted";
}

std::string toString(ClosedLoop closedLoop) {
  switch (closedLoop) {
    case ClosedLoop::Stable:
      return "stable";
    case ClosedLoop::Unknown:
      return "unknown";
    case ClosedLoop::Unstable:
      return "unstable";
    case ClosedLoop::NotChecked:
      break;
  }
  return "not checked";
}

}  // namespace RGADI
