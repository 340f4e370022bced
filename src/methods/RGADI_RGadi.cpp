#include "RGADI_RGadi.hpp"

namespace RGADI::Details {

// The formulas are those of a real shift; RGADI_Step.hpp has them for a conjugate pair.
void iterateRGadi(Iterate& X, ShiftSource& shifts, StoppingRule& rule) try {
  do {
    // V = sqrt(2 alpha) (M - alpha N)^-1 W
    const Increment d = shifts.withNext([&](Complex alpha) {
      return X.incrementFrom(alpha, X.pencil.solve(alpha, X.activeW(), X.solveTolerance()));
    });
    // W <- W + sqrt(2 alpha) N V
    X.W.addProduct(d.NV, d.step.J.transposed());
    // G <- G + N V V^T B, for Newton's method
    X.G = plusProduct(X.G, d.NV, d.step.b);
    // X <- X + (1 - omega / 2) (ADI(X) - X), which for omega = 0 is X + V V^T
    X.add(d);
    shifts.observe(d);
  } while (!rule.stops());
} catch (const FailedStep& failure) {
  rule.stopAt(failure);
}

}  // namespace RGADI::Details
