#include "RGADI_PencilRows.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RGADI_Halo.hpp"
#include "RGADI_Pages.hpp"

namespace RGADI::Details {
namespace {

/// The values of A, A^T, E and E^T in one column of a row.
struct Entry {
  long long column;
  std::array<double, 4> values;
};

MatrixRows transposed(const Comm& comm, const RowOwners& owners, const MatrixRows& matrix) {
  if (matrix.start.empty()) return {};
  struct Moved {
    long long row, column;
    double value;
  };
  const int rows = owners.count(rankOf(comm));
  const long long first = owners.first(rankOf(comm));
  const auto forEachEntry = [&](bool staying, const auto& visit) {
    for (int i = 0; i < rows; ++i)
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        if (const long long j = matrix.column[k]; (first <= j && j < first + rows) == staying)
          visit(Moved{j, first + i, matrix.value[k]});
  };
  std::vector<Moved> moved;
  forEachEntry(false, [&](const Moved& entry) { moved.push_back(entry); });
  moved =
      sendToRanks(comm, std::move(moved), [&](const Moved& entry) { return owners.of(entry.row); });
  const auto forEachOwn = [&](const auto& visit) {
    forEachEntry(true, visit);
    for (const Moved& entry : moved) visit(entry);
  };

  MatrixRows result{std::vector<std::size_t>(rows + 1), {}, {}};
  forEachOwn([&](const Moved& entry) { ++result.start[entry.row - first + 1]; });
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  resizeLarge(result.column, result.start.back());
  resizeLarge(result.value, result.start.back());
  std::vector<std::size_t> next = result.start;
  forEachOwn([&](const Moved& entry) {
    const std::size_t place = next[entry.row - first]++;
    result.column[place] = entry.column;
    result.value[place] = entry.value;
  });
  return result;
}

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

PencilRows pencilRowsOf(const Comm& comm, const MatrixRows& a, const MatrixRows& e) {
  const RowOwners owners(comm, static_cast<long long>(a.start.size()) - 1);
  const MatrixRows aTransposed = transposed(comm, owners, a),
                   eTransposed = transposed(comm, owners, e);
  const long long firstRow = owners.first(rankOf(comm));
  PencilRows rows;
  rows.firstRow = firstRow;
  const std::array<std::vector<double>*, 4> targets{&rows.a, &rows.aTransposed, &rows.e,
                                                    &rows.eTransposed};
  reserveLarge(rows.column, a.column.size());
  for (auto* target : targets) reserveLarge(*target, a.column.size());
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
  rows.symmetric = !onAnyRank(comm, !equalButForRounding(rows.a, rows.aTransposed) ||
                                        !equalButForRounding(rows.e, rows.eTransposed));
  if (rows.symmetric) {
    rows.aTransposed = std::vector<double>();
    rows.eTransposed = std::vector<double>();
  }
  return rows;
}

void symmetrize(PencilRows& rows) {
  if (rows.symmetric) return;
  for (std::size_t k = 0; k < rows.column.size(); ++k) {
    rows.a[k] = (rows.a[k] + rows.aTransposed[k]) / 2;
    rows.e[k] = (rows.e[k] + rows.eTransposed[k]) / 2;
  }
  rows.symmetric = true;
  rows.aTransposed = std::vector<double>();
  rows.eTransposed = std::vector<double>();
}

double diagonalStiffness(const Comm& comm, const PencilRows& rows) {
  double largest = 0;
  for (int i = 0; i < rows.rows(); ++i)
    if (const std::size_t k = rows.diagonal(i); rows.e[k] != 0)
      largest = std::max(largest, std::abs(rows.a[k] / rows.e[k]));
  return maxOverRanks(comm, largest);
}

bool hasZeroLineInE(const Comm& comm, const PencilRows& rows) {
  return onAnyRank(
      comm, hasZeroRow(rows, rows.e) || (!rows.symmetric && hasZeroRow(rows, rows.eTransposed)));
}

PencilRows principalPart(const Comm& comm, const PencilRows& rows, const std::vector<int>& kept) {
  PencilRows part;
  part.firstRow = RowOwners(comm, static_cast<long long>(kept.size())).first(rankOf(comm));
  part.symmetric = rows.symmetric;
  std::vector<long long> number(rows.rows(), -1);
  for (std::size_t i = 0; i < kept.size(); ++i)
    number[kept[i]] = part.firstRow + static_cast<long long>(i);
  const Halo halo(comm, RowOwners(comm, rows.rows()), rows.column);
  number = halo.extended(std::move(number));
  const auto arrays = rows.valueArrays();
  for (const int i : kept) {
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const long long column = number[halo.localNumber(rows.column[k])];
      if (column < 0) continue;
      part.column.push_back(column);
      for (const auto values : arrays) (part.*values).push_back((rows.*values)[k]);
    }
    part.rowStart.push_back(part.column.size());
  }
  return part;
}

}  // namespace RGADI::Details
