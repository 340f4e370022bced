#include "RGADI_ResidualForm.hpp"

#include <algorithm>
#include <utility>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

/// Truncation keeps a tenth from the tolerance, so two digits do.
constexpr double estimateTolerance = 1e-2;
/// A hundredth of the columns changes the residual by about a quarter.
constexpr int strideInColumns = 100;

}  // namespace

ResidualForm ResidualForm::times(const Matrix& c) const {
  const int k = c.rows();
  return {MZ.columnRange(0, k) * c, NZ.columnRange(0, k) * c, W,
          transposeTimes(c, ZtB.rowRange(0, k)), std::vector<double>(c.columns(), 1)};
}

double ResidualForm::norm(int leadingColumns) const {
  const Matrix NX = NZ.columnRange(0, leadingColumns).scaledColumns(signs);
  const Matrix G = NX * ZtB.rowRange(0, leadingColumns);
  const Matrix negative = negativeW.empty() ? G : sideBySide(G, negativeW);
  return symmetricNorm2(plusTranspose(timesTranspose(NX, MZ.columnRange(0, leadingColumns))) -
                        timesTranspose(negative, negative) + timesTranspose(W, W));
}

double ResidualForm::estimate(int leadingColumns) const {
  // Zeros in the weights stand for the columns that are cut, which spares a copy of the others.
  std::vector<double> weights = signs;
  std::fill(weights.begin() + leadingColumns, weights.end(), 0);
  Matrix negative = NZ * ZtB.transposed().scaledColumns(weights).transposed();
  if (!negativeW.empty()) negative = sideBySide(negative, negativeW);
  const auto weighted = [&](const Matrix& Y, const Matrix& x) {
    return transposeTimes(Y, x).transposed().scaledColumns(weights).transposed();
  };
  const auto apply = [&](const Matrix& x) {
    return MZ * weighted(NZ, x) + NZ * weighted(MZ, x) - negative * transposeTimes(negative, x) +
           W * transposeTimes(W, x);
  };
  return estimateSymmetricNorm(W.rows(), apply, estimateTolerance);
}

int ResidualForm::fewestColumns(double bound) const {
  // The cut is seldom far behind the last column that alone adds more than the bound.
  int guess = columns();
  while (guess > 0 && frobeniusNorm(MZ.columnRange(guess - 1, 1)) *
                              frobeniusNorm(NZ.columnRange(guess - 1, 1)) <=
                          bound)
    --guess;
  int enough = guess, tooFew = -1;
  for (int stride = 1 + columns() / strideInColumns; estimate(enough) > bound; stride *= 2) {
    if (enough == columns()) return enough;
    tooFew = std::exchange(enough, std::min(columns(), enough + stride));
  }
  if (tooFew < 0 && enough > 0 && estimate(enough - 1) > bound) return enough;
  while (enough - tooFew > std::max(1, enough / strideInColumns)) {
    const int middle = (enough + tooFew) / 2;
    (estimate(middle) <= bound ? enough : tooFew) = middle;
  }
  return enough;
}

}  // namespace RGADI::Details
