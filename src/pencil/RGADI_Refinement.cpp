#include "RGADI_Refinement.hpp"

namespace RGADI::Details {

Block shiftedResidual(const Block& b, const Block& Ax, const Block& Ex, Complex shift) {
  const int p = Ax.columns() / (isComplex(shift) ? 2 : 1);
  Ax.storage().update(shift.real(), Ex.storage(), -1);
  addScaled(Ax.view(0, p), 1, b);
  if (isComplex(shift)) {
    addScaled(Ax.view(0, p), -shift.imag(), Ex.view(p, p));
    addScaled(Ax.view(p, p), shift.imag(), Ex.view(0, p));
  }
  return Ax;
}

void addCorrection(const Block& x, const Block& correction) {
  if (correction.columns() == x.columns()) return addScaled(x, 1, correction);
  // With S the inverse, correction = [Re S r_re, Re S r_im, Im S r_re, Im S r_im].
  const int p = x.columns() / 2;
  addScaled(x.view(0, p), 1, correction.view(0, p));
  addScaled(x.view(0, p), -1, correction.view(3 * p, p));
  addScaled(x.view(p, p), 1, correction.view(p, p));
  addScaled(x.view(p, p), 1, correction.view(2 * p, p));
}

}  // namespace RGADI::Details
