#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "RGADI_Collective.hpp"

namespace RGADI::Details {

/// One rank's rows of a pencil (A, E), in compressed rows with ascending columns.
///
/// Rows are numbered from 0 in the order of the ranks, and a rank may have none. The pattern is
/// symmetric and holds the diagonal: it is the union of those of A, E and their transposes.
struct PencilRows {
  long long firstRow = 0;
  std::vector<std::size_t> rowStart{0};
  std::vector<long long> column;
  std::vector<double> a, e;
  /// The same on all ranks. If set, the two arrays below are empty.
  bool symmetric = false;
  /// At the place of entry (i, j), the values of entry (j, i).
  std::vector<double> aTransposed, eTransposed;

  int rows() const { return static_cast<int>(rowStart.size()) - 1; }
  bool owns(long long row) const { return firstRow <= row && row < firstRow + rows(); }
  /// The place of the diagonal entry of a local row.
  std::size_t diagonal(int i) const {
    return std::lower_bound(&column[rowStart[i]], column.data() + rowStart[i + 1], firstRow + i) -
           column.data();
  }
  /// Those that are in use.
  std::vector<std::vector<double> PencilRows::*> valueArrays() const {
    if (symmetric) return {&PencilRows::a, &PencilRows::e};
    return {&PencilRows::a, &PencilRows::e, &PencilRows::aTransposed, &PencilRows::eTransposed};
  }
  const std::vector<double>& transposedA() const { return symmetric ? a : aTransposed; }
  const std::vector<double>& transposedE() const { return symmetric ? e : eTransposed; }
  /// An entry of shift E - A, or of its transpose.
  template <class Scalar>
  Scalar shifted(std::size_t k, Scalar shift, bool transposed) const {
    return transposed && !symmetric ? shift * eTransposed[k] - aTransposed[k] : shift * e[k] - a[k];
  }
  /// Of the symmetric part of A.
  double symmetricA(std::size_t k) const { return symmetric ? a[k] : (a[k] + aTransposed[k]) / 2; }
};

/// One rank's rows of a matrix, with columns numbered in the order of the ranks.
struct MatrixRows {
  std::vector<std::size_t> start;
  std::vector<long long> column;
  std::vector<double> value;
};

/// Collective. `e` is empty for the identity. The pencil counts as symmetric if it differs from its
/// transpose by rounding alone.
PencilRows pencilRowsOf(const Comm& comm, const MatrixRows& a, const MatrixRows& e);

/// Replaces A and E by their symmetric parts.
void symmetrize(PencilRows& rows);

/// Collective: the largest |a_ii / e_ii|. Over a shift, it bounds the condition after diagonal
/// scaling.
double diagonalStiffness(const Comm& comm, const PencilRows& rows);

/// `values` is one of the arrays of the rows.
bool hasEntryInRow(const PencilRows& rows, const std::vector<double>& values, int i);
double largestInRow(const PencilRows& rows, const std::vector<double>& values, int i);
/// A flag for each local row.
std::vector<char> zeroRowsOf(const PencilRows& rows, const std::vector<double>& values);

/// Whether local row i has zeros on the diagonals of both A and E.
inline bool lacksDiagonal(const PencilRows& rows, int i) {
  const std::size_t k = rows.diagonal(i);
  return rows.a[k] == 0 && rows.e[k] == 0;
}

inline bool haveSamePattern(const PencilRows& first, const PencilRows& second) {
  return first.rowStart == second.rowStart && first.column == second.column;
}

/// Collective: whether E has a row or a column of zeros.
bool hasZeroLineInE(const Comm& comm, const PencilRows& rows);

/// Collective: the rows and columns of those local rows that are listed, ascending.
PencilRows principalPart(const Comm& comm, const PencilRows& rows, const std::vector<int>& kept);

}  // namespace RGADI::Details
