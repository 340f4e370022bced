#include "RGADI_AccurateProduct.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace RGADI::Details {

namespace {

/// Each entry, rounded to this many bits below the largest of its row.
Matrix leadingBits(Matrix a, int bits) {
  std::vector<double> largest(a.rows());
  for (int j = 0; j < a.columns(); ++j)
    for (int i = 0; i < a.rows(); ++i) largest[i] = std::max(largest[i], std::abs(a(i, j)));
  for (double& unit : largest)
    unit = std::isnormal(unit) ? std::ldexp(1.0, std::ilogb(unit) + 1 - bits) : 1;
  for (int j = 0; j < a.columns(); ++j)
    for (int i = 0; i < a.rows(); ++i) a(i, j) = std::nearbyint(a(i, j) / largest[i]) * largest[i];
  return a;
}

}  // namespace

Matrix accurateTimesTranspose(const Matrix& a, const Matrix& b) {
  // Powers of two give matching columns like norms, so that none is lost beside the others.
  std::vector<double> toLeft(a.columns(), 1), toRight = toLeft;
  for (int j = 0; j < a.columns(); ++j) {
    const double ratio = frobeniusNorm(b.columnRange(j, 1)) / frobeniusNorm(a.columnRange(j, 1));
    if (std::isnormal(ratio)) toLeft[j] = std::ldexp(1.0, std::ilogb(ratio) / 2);
    toRight[j] = 1 / toLeft[j];
  }
  const Matrix left = a.scaledColumns(toLeft), right = b.scaledColumns(toRight);
  // A sum of so many products of two such numbers fits into a double.
  const int bits = (std::numeric_limits<double>::digits - 1 - std::ilogb(a.columns() + 1)) / 2;
  const Matrix highLeft = leadingBits(left, bits), highRight = leadingBits(right, bits);
  return timesTranspose(highLeft, highRight) +
         (timesTranspose(highLeft, right - highRight) + timesTranspose(left - highLeft, right));
}

}  // namespace RGADI::Details
