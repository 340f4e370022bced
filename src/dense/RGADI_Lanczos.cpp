#include "RGADI_Lanczos.hpp"

#include <cstdint>

#include "RGADI_Agreement.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Lapack.hpp"

namespace RGADI::Details {

Extremes tridiagonalExtremes(std::vector<double> diagonal, std::vector<double> offDiagonal) {
  const int n = static_cast<int>(diagonal.size());
  if (!std::isfinite(diagonal.back())) throw Breakdown("a norm overflowed");
  int info = 0;
  dsterf_(&n, diagonal.data(), offDiagonal.data(), &info);
  agreeOn(diagonal);
  return {diagonal.front(), diagonal.back()};
}

double seededNormal(long long row, int column, int seed) {
  // Box and Muller's transform of the two halves of a hash.
  const std::uint64_t bits = mixBits(mixBits(mixBits(seed) + column) + row);
  const float radius = (static_cast<float>(bits >> 41) + 0.5F) * 0x1p-23F;
  const float angle = static_cast<float>(bits & 0xffffffU) * 0x1p-24F;
  return std::sqrt(-2 * std::log(radius)) * std::cos(6.2831853F * angle);
}

double estimateSymmetricNorm(int order, const std::function<Matrix(const Matrix&)>& apply,
                             double tolerance) {
  if (order == 0) return 0;
  Matrix start(order, 1);
  for (int i = 0; i < order; ++i) start(i, 0) = seededNormal(i, 0, 0);
  return lanczos(apply, start, 60, tolerance).norm();
}

}  // namespace RGADI::Details
