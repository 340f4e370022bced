#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace RGADI::Details {

using Complex = std::complex<double>;

/// A small column-major matrix that every rank holds whole. Either size may be 0.
class Matrix {
 public:
  Matrix() = default;
  /// Filled with zeros.
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), values_(static_cast<std::size_t>(rows) * columns) {}
  static Matrix identity(int order);
  static Matrix diagonal(const std::vector<double>& entries);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  bool empty() const { return values_.empty(); }
  /// LAPACK's leading dimension, which must be positive.
  int stride() const { return rows_ > 0 ? rows_ : 1; }
  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }
  std::vector<double>& values() { return values_; }
  const std::vector<double>& values() const { return values_; }
  double& operator()(int i, int j) { return values_[i + static_cast<std::size_t>(rows_) * j]; }
  double operator()(int i, int j) const { return values_[i + static_cast<std::size_t>(rows_) * j]; }

  Matrix block(int firstRow, int firstColumn, int rows, int columns) const;
  Matrix columnRange(int first, int count) const { return block(0, first, rows_, count); }
  Matrix rowRange(int first, int count) const { return block(first, 0, count, columns_); }
  void setBlock(int firstRow, int firstColumn, const Matrix& block);
  /// Cut, or padded with zeros.
  Matrix resized(int rows, int columns) const;
  Matrix transposed() const;
  /// this * diag(factors)
  Matrix scaledColumns(const std::vector<double>& factors) const;

  Matrix& operator+=(const Matrix& other);
  Matrix& operator-=(const Matrix& other);
  Matrix& operator*=(double factor);

 private:
  int rows_ = 0, columns_ = 0;
  std::vector<double> values_;
};

inline Matrix operator+(Matrix a, const Matrix& b) { return std::move(a += b); }
inline Matrix operator-(Matrix a, const Matrix& b) { return std::move(a -= b); }
inline Matrix operator*(double factor, Matrix a) { return std::move(a *= factor); }
Matrix operator*(const Matrix& a, const Matrix& b);
/// a^T b
Matrix transposeTimes(const Matrix& a, const Matrix& b);
/// a b^T
Matrix timesTranspose(const Matrix& a, const Matrix& b);
/// a + a^T
Matrix plusTranspose(const Matrix& a);
inline Matrix symmetricPart(const Matrix& a) { return 0.5 * plusTranspose(a); }
Matrix sideBySide(const Matrix& left, const Matrix& right);
/// a (x) I, with an identity of the given order.
Matrix kroneckerWithIdentity(const Matrix& a, int order);
/// [re, im; -im, re], which multiplies as re + i im does.
Matrix realForm(const Matrix& re, const Matrix& im);

double frobeniusNorm(const Matrix& a);
bool isFinite(const Matrix& a);

/// c = alpha op(a) op(b) + beta c on raw column-major storage, with c of size m by n.
void gemm(bool transposeA, bool transposeB, int m, int n, int k, double alpha, const double* a,
          int aStride, const double* b, int bStride, double beta, double* c, int cStride);

}  // namespace RGADI::Details
