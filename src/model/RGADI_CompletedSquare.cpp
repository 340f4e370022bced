#include "RGADI_CompletedSquare.hpp"

#include <algorithm>
#include <cmath>

#include "RGADI_DoubleDouble.hpp"

namespace RGADI::Details {

namespace {

using Wide = DoubleDouble;

/// A pivot below this fraction of its diagonal entry is a rounding error of the given weights.
constexpr double singularPivot = 1e-15;

/// Column-major, as Matrix is.
class WideMatrix {
 public:
  explicit WideMatrix(const Matrix& a)
      : rows_(a.rows()), columns_(a.columns()), values_(a.values().begin(), a.values().end()) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Wide& operator()(int i, int j) { return values_[i + static_cast<std::size_t>(rows_) * j]; }
  Wide operator()(int i, int j) const { return values_[i + static_cast<std::size_t>(rows_) * j]; }

  /// this += sign a^T b
  void addInnerProducts(Wide sign, const WideMatrix& a, const WideMatrix& b) {
    for (int j = 0; j < columns_; ++j)
      for (int i = 0; i < rows_; ++i)
        for (int k = 0; k < a.rows(); ++k) (*this)(i, j) = (*this)(i, j) + sign * a(k, i) * b(k, j);
  }

  Matrix rounded(double Wide::*part = &Wide::high) const {
    Matrix result(rows_, columns_);
    for (std::size_t k = 0; k < values_.size(); ++k) result.values()[k] = values_[k].*part;
    return result;
  }

 private:
  int rows_, columns_;
  std::vector<Wide> values_;
};

/// Overwrites the first `count` entries of column j of b with those of U^-T b.
void substituteForward(const WideMatrix& U, WideMatrix& b, int j, int count) {
  for (int i = 0; i < count; ++i) {
    for (int k = 0; k < i; ++k) b(i, j) = b(i, j) - U(k, i) * b(k, j);
    b(i, j) = b(i, j) / U(i, i);
  }
}

std::optional<WideMatrix> wideCholesky(WideMatrix a) {
  for (int j = 0; j < a.columns(); ++j) {
    substituteForward(a, a, j, j);
    Wide pivot = a(j, j);
    for (int k = 0; k < j; ++k) pivot = pivot - a(k, j) * a(k, j);
    if (!(pivot.high > singularPivot * std::abs(a(j, j).high))) return std::nullopt;
    a(j, j) = squareRoot(pivot);
    for (int i = j + 1; i < a.rows(); ++i) a(i, j) = 0;
  }
  return a;
}

WideMatrix overTransposedRoot(const WideMatrix& U, WideMatrix b) {
  for (int j = 0; j < b.columns(); ++j) substituteForward(U, b, j, b.rows());
  return b;
}

}  // namespace

std::optional<CompletedSquare> completeSquare(const Matrix& Q, const Matrix& R, const Matrix& D) {
  const int p = D.rows(), m = R.rows();
  WideMatrix rest(D.empty() ? Matrix() : Q.empty() ? Matrix::identity(p) : Q);
  WideMatrix weight(R), DtQ(Matrix(m, p)), QD(Matrix(p, m));
  if (!D.empty()) {
    const WideMatrix wideD(D);
    DtQ.addInnerProducts(1, wideD, rest);
    QD.addInnerProducts(1, rest, wideD);
    weight.addInnerProducts(1, wideD, QD);
  }
  const std::optional<WideMatrix> root = wideCholesky(weight);
  if (!root) return std::nullopt;
  const WideMatrix crossTransposed = overTransposedRoot(*root, DtQ);
  rest.addInnerProducts(-1, crossTransposed, crossTransposed);
  const WideMatrix inverse = overTransposedRoot(*root, WideMatrix(Matrix::identity(m)));
  return CompletedSquare{root->rounded(), inverse.rounded().transposed(),
                         crossTransposed.rounded().transposed(), symmetricPart(rest.rounded()),
                         inverse.rounded(&Wide::low).transposed()};
}

Block CompletedSquare::overRoot(const Block& S) const {
  const HostRows<const double> from = S.storage().read();
  const long long first = S.layout().firstRow;
  Block result = S.create(S.columns());
  result.fill([&](long long row, int j) {
    Wide sum;
    for (int k = 0; k <= j; ++k)
      sum = sum +
            Wide::sumOf(inverseRoot(k, j), inverseRootError(k, j)) * from.column(k)[row - first];
    return sum.high;
  });
  return result;
}

}  // namespace RGADI::Details
