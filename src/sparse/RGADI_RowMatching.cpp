#include "RGADI_RowMatching.hpp"

#include <trilinos_btf_decl.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace RGADI::Details {

namespace {

/// The matching is sought among the entries above these shares of their rows' largest, in turn.
constexpr double entryShares[] = {0.999, 0.5, 0.1, 1e-2, 1e-4, 1e-8, 0};
/// A search that will fail can take long, so all but the last get this many passes over the
/// entries.
constexpr double mostPasses = 100;
/// Enough to take out the units of rows and columns.
constexpr int scalingSweeps = 10;

struct PlacedEntry {
  long long row, column;
  double value;
};

/// Without zeros. `rowOf` gives the number of a local row.
template <class RowOf, class RankOf>
std::vector<PlacedEntry> sentEntries(const Comm& comm, const MatrixRows& matrix, const RowOf& rowOf,
                                     const RankOf& rankOfRow) {
  std::vector<PlacedEntry> entries;
  for (std::size_t i = 0; i + 1 < matrix.start.size(); ++i)
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
      if (matrix.value[k] != 0) entries.push_back({rowOf(i), matrix.column[k], matrix.value[k]});
  return sendToRanks(comm, std::move(entries),
                     [&](const PlacedEntry& entry) { return rankOfRow(entry.row); });
}

/// Replaces the values by magnitudes, scaled towards sums of 1 in each row and column (Sinkhorn).
void equilibrate(std::vector<PlacedEntry>& entries, int order) {
  for (PlacedEntry& entry : entries)
    entry.value = std::isfinite(entry.value) ? std::abs(entry.value) : 1;
  for (int sweep = 0; sweep < scalingSweeps; ++sweep)
    for (const auto line : {&PlacedEntry::row, &PlacedEntry::column}) {
      std::vector<double> sums(order, std::numeric_limits<double>::min());
      for (const PlacedEntry& entry : entries) sums[entry.*line] += entry.value;
      for (PlacedEntry& entry : entries) entry.value /= sums[entry.*line];
    }
}

/// The column of each row; empty if there is no matching.
std::vector<long long> matchWhole(std::vector<PlacedEntry> entries, int order) {
  equilibrate(entries, order);
  // The search takes the first free entry of a row, which is then the largest.
  std::stable_sort(entries.begin(), entries.end(), [](const PlacedEntry& a, const PlacedEntry& b) {
    return a.row != b.row ? a.row < b.row : a.value > b.value;
  });
  std::vector<int> rowOfColumn(order), work(std::size_t{5} * order);
  for (const double share : entryShares) {
    std::vector<int> start(order + 1), columns;
    double largest = 0;
    for (const PlacedEntry& entry : entries) {
      if (start[entry.row + 1] == 0) largest = entry.value;
      if (entry.value < share * largest) continue;
      ++start[entry.row + 1];
      columns.push_back(static_cast<int>(entry.column));
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    double done = 0;
    if (trilinos_btf_maxtrans(order, order, start.data(), columns.data(),
                              share > 0 ? mostPasses : 0, &done, rowOfColumn.data(),
                              work.data()) < order)
      continue;
    std::vector<long long> columnOfRow(order);
    for (int j = 0; j < order; ++j) columnOfRow[rowOfColumn[j]] = j;
    return columnOfRow;
  }
  return {};
}

}  // namespace

std::optional<Numbering> matchRows(const Comm& comm, const MatrixRows& matrix) {
  const RowOwners owners(comm, static_cast<long long>(matrix.start.size()) - 1);
  const double count = sumOverRanks(comm, static_cast<double>(matrix.value.size()));
  // The entries are held as they arrive, and once more while they are sorted.
  if (5 * count > std::numeric_limits<int>::max() ||
      2 * sizeof(PlacedEntry) * count > memoryPerRank(comm))
    return std::nullopt;
  const long long first = owners.first(rankOf(comm));
  std::vector<PlacedEntry> whole = sentEntries(
      comm, matrix, [&](std::size_t i) { return first + static_cast<long long>(i); },
      [](long long /*row*/) { return 0; });
  std::vector<long long> matched;
  if (rankOf(comm) == 0) matched = matchWhole(std::move(whole), static_cast<int>(owners.total()));
  if (!onAnyRank(comm, !matched.empty())) return std::nullopt;
  std::vector<int> ranks(matched.size());
  for (std::size_t i = 0; i < ranks.size(); ++i) ranks[i] = owners.of(static_cast<long long>(i));
  return Numbering{Exchange(comm, ranks).forward(matched), owners};
}

MatrixRows withRowsMoved(const Comm& comm, const MatrixRows& matrix, const Numbering& numbering) {
  const RowOwners& owners = numbering.owners;
  std::vector<PlacedEntry> entries = sentEntries(
      comm, matrix, [&](std::size_t i) { return numbering.newRow[i]; },
      [&](long long row) { return owners.of(row); });
  std::stable_sort(entries.begin(), entries.end(),
                   [](const PlacedEntry& a, const PlacedEntry& b) { return a.row < b.row; });
  MatrixRows moved{std::vector<std::size_t>(owners.count(rankOf(comm)) + 1), {}, {}};
  for (const PlacedEntry& entry : entries) {
    ++moved.start[entry.row - owners.first(rankOf(comm)) + 1];
    moved.column.push_back(entry.column);
    moved.value.push_back(entry.value);
  }
  std::partial_sum(moved.start.begin(), moved.start.end(), moved.start.begin());
  return moved;
}

MatrixRows nonzeroEntries(const PencilRows& rows, const std::vector<double>& values) {
  MatrixRows matrix{{0}, {}, {}};
  for (int i = 0; i < rows.rows(); ++i) {
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      if (values[k] == 0) continue;
      matrix.column.push_back(rows.column[k]);
      matrix.value.push_back(values[k]);
    }
    matrix.start.push_back(matrix.column.size());
  }
  return matrix;
}

}  // namespace RGADI::Details
