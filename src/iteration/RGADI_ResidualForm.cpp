#include "RGADI_ResidualForm.hpp"

#include "RGADI_Decompositions.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

/// Truncation keeps a tenth from the tolerance, so two digits do.
constexpr double estimateTolerance = 1e-2;

}  // namespace

ResidualForm ResidualForm::times(const Matrix& c) const {
  const int k = c.rows();
  return {MZ.columnRange(0, k) * c, NZ.columnRange(0, k) * c, W,
          transposeTimes(c, ZtB.rowRange(0, k)), std::vector<double>(c.columns(), 1)};
}

double ResidualForm::norm(int leadingColumns) const {
  const Matrix NX = NZ.columnRange(0, leadingColumns).scaledColumns(signs);
  const Matrix G = NX * ZtB.rowRange(0, leadingColumns);
  return symmetricNorm2(plusTranspose(timesTranspose(NX, MZ.columnRange(0, leadingColumns))) -
                        timesTranspose(G, G) + timesTranspose(W, W));
}

double ResidualForm::estimate(int leadingColumns) const {
  const Matrix MY = MZ.columnRange(0, leadingColumns);
  const Matrix NX = NZ.columnRange(0, leadingColumns).scaledColumns(signs);
  const Matrix G = NX * ZtB.rowRange(0, leadingColumns);
  const auto apply = [&](const Matrix& x) {
    return MY * transposeTimes(NX, x) + NX * transposeTimes(MY, x) - G * transposeTimes(G, x) +
           W * transposeTimes(W, x);
  };
  return estimateSymmetricNorm(W.rows(), apply, estimateTolerance);
}

int ResidualForm::fewestColumns(double bound) const {
  int enough = columns(), tooFew = -1;
  if (estimate(enough) > bound) return enough;
  // A factor that was cut once already has few columns to spare.
  if (enough > 0 && estimate(enough - 1) > bound) return enough;
  while (enough - tooFew > 1) {
    const int middle = (enough + tooFew) / 2;
    (estimate(middle) <= bound ? enough : tooFew) = middle;
  }
  return enough;
}

}  // namespace RGADI::Details
