#include "RGADI_Directions.hpp"

#include <algorithm>
#include "RGADI_Decompositions.hpp"

namespace RGADI::Details {

namespace {

/// A direction waits while its share of the largest is below these. Each part of the spectrum gets
/// a step for every digit or two, so its turn comes soon after it matters.
constexpr double restingShare = 0.003, negligibleChange = 0.005;
constexpr double convergedShare = 0.5;

/// The eigenvectors from the first value on that reaches `least`, and always the last.
std::optional<Matrix> dominant(const SymmetricEigen& parts, double least) {
  const auto first = std::lower_bound(parts.values.begin(), parts.values.end() - 1, least);
  const int weak = static_cast<int>(first - parts.values.begin());
  if (weak == 0) return std::nullopt;
  return parts.vectors.columnRange(weak, parts.vectors.columns() - weak);
}

}  // namespace

std::optional<Matrix> directionsToSolve(const Matrix& gramOfW, double target) {
  const SymmetricEigen parts = symmetricEigen(gramOfW);
  const double largest = parts.values.back();
  return dominant(parts,
                  std::max(restingShare * largest, convergedShare * std::min(largest, target)));
}

std::optional<Matrix> directionsToKeep(const Matrix& gramOfNU, const Matrix& gramOfSolved) {
  const int p = gramOfSolved.rows();
  Matrix gram = gramOfNU.block(0, 0, p, p);
  if (gramOfNU.rows() > p) gram += gramOfNU.block(p, p, p, p);
  const double least = negligibleChange * symmetricNorm2(gram);
  const Matrix largest = symmetricEigen(gramOfSolved).vectors.columnRange(p - 1, 1);
  return dominant(symmetricEigen(gram + 2 * least * timesTranspose(largest, largest)), least);
}

}  // namespace RGADI::Details
