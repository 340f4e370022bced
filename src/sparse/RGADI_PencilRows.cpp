#include "RGADI_PencilRows.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// The values of A, A^T, E and E^T in one column of a row.
struct Entry {
  long long column;
  std::array<double, 4> values;
};

/// Collects a row from its sources. Each is sorted but for the columns of other ranks.
void mergeRow(const std::array<const MatrixRows*, 4>& sources, int row,
              std::vector<Entry>& merged) {
  for (std::size_t s = 0; s < sources.size(); ++s) {
    const MatrixRows& source = *sources[s];
    if (source.start.empty()) continue;
    for (std::size_t k = source.start[row]; k < source.start[row + 1]; ++k) {
      const long long column = source.column[k];
      auto place =
          std::lower_bound(merged.begin(), merged.end(), column,
                           [](const Entry& entry, long long c) { return entry.column < c; });
      if (place == merged.end() || place->column != column)
        place = merged.insert(place, {column, {}});
      place->values[s] += source.value[k];
    }
  }
}

bool equalButForRounding(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(),
                    [](double x, double y) { return std::abs(x - y) <= 1e-15 * std::abs(x); });
}

bool hasZeroRow(const PencilRows& rows, const std::vector<double>& values) {
  for (int i = 0; i < rows.rows(); ++i)
    if (std::all_of(&values[rows.rowStart[i]], values.data() + rows.rowStart[i + 1],
                    [](double value) { return value == 0; }))
      return true;
  return false;
}

}  // namespace

PencilRows mergeRows(const Comm& comm, long long firstRow, const MatrixRows& a,
                     const MatrixRows& aTransposed, const MatrixRows& e,
                     const MatrixRows& eTransposed) {
  PencilRows rows;
  rows.firstRow = firstRow;
  const std::array<std::vector<double>*, 4> targets{&rows.a, &rows.aTransposed, &rows.e,
                                                    &rows.eTransposed};
  rows.column.reserve(a.column.size());
  for (auto* target : targets) target->reserve(a.column.size());
  const double identity = e.start.empty() ? 1 : 0;
  std::vector<Entry> merged;
  for (int i = 0; i + 1 < static_cast<int>(a.start.size()); ++i) {
    merged.assign(1, {firstRow + i, {0, 0, identity, identity}});
    mergeRow({&a, &aTransposed, &e, &eTransposed}, i, merged);
    for (const Entry& entry : merged) {
      rows.column.push_back(entry.column);
      for (std::size_t s = 0; s < targets.size(); ++s) targets[s]->push_back(entry.values[s]);
    }
    rows.rowStart.push_back(rows.column.size());
  }
  require(
      !onAnyRank(comm, hasZeroRow(rows, rows.e) || hasZeroRow(rows, rows.eTransposed)),
      "E is singular: it has a row or column of zeros. Eliminate the algebraic unknowns first.");
  rows.symmetric = !onAnyRank(comm, !equalButForRounding(rows.a, rows.aTransposed) ||
                                        !equalButForRounding(rows.e, rows.eTransposed));
  if (rows.symmetric) {
    rows.aTransposed = std::vector<double>();
    rows.eTransposed = std::vector<double>();
  }
  return rows;
}

}  // namespace RGADI::Details
