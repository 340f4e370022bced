#include "RGADI_LinearSystem.hpp"

#include <cmath>

#include "RGADI_Error.hpp"
#include "RGADI_NextAttempt.hpp"
#include "RGADI_Splitting.hpp"
#include "RGADI_Status.hpp"

namespace RGADI::Details {

Block solveLinearSystem(const Context& context, const SplitSystem& system, const Block& b) {
  const Options& options = context.options;
  Splitting splitting(context, system, b.columns());
  context.observer.note(text("Method: GADI-HS, alpha ", splitting.alpha(), ", omega ",
                             options.omega, ", tolerance ", options.tolerance));
  // A power of two keeps the squares in the norms within range, and changes no digit.
  const double largest = largestEntry(b),
               unit = largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
  const Block right = b.copy() *= 1 / unit, x = b.copy(0);
  context.report.residual = largest > 0 ? 1 : 0;

  Request request = firstRequest(options, b.layout().rows);
  Assessment assessment;
  for (;; splitting.raiseAlpha()) {
    assessment.termination = splitting.iterate(right, x);
    assessment.residual = context.report.residual;
    const std::optional<Request> next = nextAttempt(assessment, request);
    if (!next || options.shifts.strategy != ShiftOptions::Strategy::Auto) break;
    request = *next;
  }
  splitting.reportWork();
  context.report.columns = b.columns();
  announce(context, decide(assessment, request, {false, options.exactIterates, true}));
  return x *= unit;
}

}  // namespace RGADI::Details
