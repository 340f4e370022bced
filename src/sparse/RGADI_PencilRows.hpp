#pragma once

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
};

/// One rank's rows of a matrix, with columns numbered in the order of the ranks.
struct MatrixRows {
  std::vector<std::size_t> start;
  std::vector<long long> column;
  std::vector<double> value;
};

/// Collective. The rows of E and of its transpose are empty for the identity. The pencil counts as
/// symmetric if it differs from its transpose by rounding alone.
PencilRows mergeRows(const Comm& comm, long long firstRow, const MatrixRows& a,
                     const MatrixRows& aTransposed, const MatrixRows& e,
                     const MatrixRows& eTransposed);

}  // namespace RGADI::Details
