#pragma once

#include <vector>

#include "RGADI_EntrySource.hpp"

namespace RGADI::Details {

/// One rank's rows of a sparse matrix, with global columns that count from 0 and do not repeat.
struct SparseRows {
  std::vector<std::size_t> starts{0};
  std::vector<long long> columns;
  std::vector<double> values;

  void add(long long column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void endRow() { starts.push_back(columns.size()); }
};

/// From entries with local rows. Repeated entries add up in the order given, so that the sums are
/// the same on any number of ranks.
SparseRows sortedIntoRows(std::vector<MatrixEntry> entries, std::size_t rows);

}  // namespace RGADI::Details
