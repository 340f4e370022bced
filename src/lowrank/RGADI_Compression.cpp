#include "RGADI_Compression.hpp"

#include <algorithm>
#include <numeric>

#include "RGADI_Decompositions.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {

Block orthogonalColumns(const Block& Z, double cut, const Block& weights) {
  if (Z.empty()) return Z;
  const int most = static_cast<int>(std::min<long long>(Z.layout().rows, Z.columns()));
  // A block much wider than tall goes in pieces, since the cost is cubic in the width.
  const int piece = std::max(2 * most, 64);
  Block result;
  for (int first = 0; first < Z.columns(); first += piece) {
    const Block next = Z.view(first, std::min(piece, Z.columns() - first));
    const Block wide = result.empty() ? next : sideBySide(result, next);
    const Svd parts = svd(triangularFactor({scaledRows(wide, weights)}));
    result = wide * parts.V.columnRange(0, std::min(most, parts.rank(cut)));
  }
  return result;
}

SignedFactor SignedFactor::difference(const Block& plus, const Block& minus) {
  SignedFactor X = positive(plus);
  if (minus.empty()) return X;
  X.U = sideBySide(plus, minus);
  X.signs.resize(X.U.columns(), -1);
  return X;
}

bool SignedFactor::isDefinite() const { return std::count(signs.begin(), signs.end(), -1) == 0; }

Block SignedFactor::part(double sign) const {
  const auto count = static_cast<int>(std::count(signs.begin(), signs.end(), sign));
  if (count == U.columns()) return U;
  Block columns = U.create(count);
  for (int j = 0, next = 0; j < U.columns(); ++j)
    if (signs[j] == sign) columns.view(next++, 1).assign(U.view(j, 1));
  return columns;
}

Block SignedFactor::times(const Block& x) const {
  return U * transposeTimes(U, x).transposed().scaledColumns(signs).transposed();
}

double symmetricNorm2(const SignedFactor& X) {
  if (X.isDefinite()) return squaredNorm2(X.U);
  const Matrix R = triangularFactor({X.U});
  return symmetricNorm2(timesTranspose(R.scaledColumns(X.signs), R));
}

SignedFactor diagonalize(const Block& U, const Matrix& triangle, const Matrix& middle, double cut) {
  // With U = Q R and R middle R^T = P L P^T, the factor is Q P |L|^(1/2), and Q P = U R^+ P.
  const Svd r = svd(triangle);
  const int rank = r.rank(1e-15);
  std::vector<double> inverse(rank);
  for (int i = 0; i < rank; ++i) inverse[i] = 1 / r.values[i];
  const Matrix coordinates = transposeTimes(r.U.columnRange(0, rank), triangle);
  const SymmetricEigen parts =
      symmetricEigen(symmetricPart(timesTranspose(coordinates * middle, coordinates)));
  std::vector<int> order(rank);
  std::iota(order.begin(), order.end(), 0);
  const auto size = [&](int i) { return std::abs(parts.values[i]); };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return size(a) > size(b); });
  SignedFactor result;
  Matrix kept(rank, rank);
  for (const int i : order) {
    const int column = static_cast<int>(result.signs.size());
    if (size(i) <= cut * size(order[0]) || column == U.layout().rows) break;
    kept.setBlock(0, column, std::sqrt(size(i)) * parts.vectors.columnRange(i, 1));
    result.signs.push_back(parts.values[i] > 0 ? 1 : -1);
  }
  result.U = U * (r.V.columnRange(0, rank).scaledColumns(inverse) *
                  kept.columnRange(0, static_cast<int>(result.signs.size())));
  return result;
}

}  // namespace RGADI::Details
