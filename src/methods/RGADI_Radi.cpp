#include "RGADI_Radi.hpp"

namespace RGADI::Details {

// The formulas are those of a real shift; RGADI_Step.hpp has them for a conjugate pair.
void iterateRadi(Iterate& X, ShiftSource& shifts, StoppingRule& rule) try {
  const Block& B = X.setup().B;
  do {
    // U = (M - G B^T - alpha N)^-1 W,   R^T R = (I + U^T B B^T U) / (2 alpha),   V = U R^-1
    const Increment d = shifts.withNext([&](Complex alpha) {
      return X.incrementFrom(alpha, X.pencil.solve(alpha, X.activeW(), X.solveTolerance()));
    });
    // W <- W + N V R^-T
    X.W.addProduct(d.NV, d.step.J.transposed());
    // G <- G + N V V^T B, which acts on the loop at once
    X.G = plusProduct(X.G, d.NV, d.step.b);
    X.pencil = X.pencil.withFeedback(X.G, B);
    // X <- X + V V^T
    X.add(d);
    shifts.observe(d);
  } while (!rule.stops());
} catch (const FailedStep& failure) {
  rule.stopAt(failure);
}

}  // namespace RGADI::Details
