#include "RGADI_StandardEquation.hpp"

namespace RGADI::Details {

Block StandardEquation::feedbackOf(const SignedFactor& X) const {
  if (X.U.empty() || !isRiccati()) return {};
  return pencil.applyN(X.times(B() * Matrix::diagonal(quadratic.signs)));
}

Block residualTimes(const StandardEquation& equation, const SignedFactor& X, const Block& G,
                    const Block& x) {
  const Pencil &pencil = equation.pencil, adjoint = pencil.adjoint();
  const Block both = X.times(sideBySide(adjoint.applyN(x), adjoint.applyM(x)));
  Block y = pencil.applyM(both.view(0, x.columns()));
  addScaled(y, 1, pencil.applyN(both.view(x.columns(), x.columns())));
  addScaled(y, -1, SignedFactor{G, equation.quadratic.signs}.times(x));
  addScaled(y, 1, equation.constant.times(x));
  return y;
}

}  // namespace RGADI::Details
