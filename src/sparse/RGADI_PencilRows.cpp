#include "RGADI_PencilRows.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RGADI_Halo.hpp"
#include "RGADI_HostThreads.hpp"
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

/// A, A^T, E and E^T. The last two are empty for the identity.
using Sources = std::array<const MatrixRows*, 4>;

/// The lengths of the longest row of each, added up.
std::size_t longestRows(const Sources& sources) {
  std::size_t sum = 0;
  for (const MatrixRows* source : sources) {
    std::size_t longest = 0;
    for (std::size_t i = 1; i < source->start.size(); ++i)
      longest = std::max(longest, source->start[i] - source->start[i - 1]);
    sum += longest;
  }
  return sum;
}

/// Whether a row needs no merging: its columns ascend, hold the diagonal, and are the same in all.
bool haveOnePattern(const Sources& sources, int row, long long diagonal) {
  const auto bound = [&](const MatrixRows* source, int i) {
    return source->column.data() + source->start[i];
  };
  const long long *first = bound(sources[0], row), *last = bound(sources[0], row + 1);
  return std::adjacent_find(first, last, std::greater_equal<>()) == last &&
         std::find(first, last, diagonal) != last &&
         std::all_of(sources.begin() + 1, sources.end(), [&](const MatrixRows* source) {
           return source->start.empty() ||
                  std::equal(first, last, bound(source, row), bound(source, row + 1));
         });
}

/// Collects a row from its sources. Each is sorted but for the columns of other ranks.
void mergeRow(const Sources& sources, int row, std::vector<Entry>& merged) {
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

}  // namespace

PencilRows pencilRowsOf(const Comm& comm, const MatrixRows& a, const MatrixRows& e) {
  const RowOwners owners(comm, static_cast<long long>(a.start.size()) - 1);
  const MatrixRows aTransposed = transposed(comm, owners, a),
                   eTransposed = transposed(comm, owners, e);
  const long long firstRow = owners.first(rankOf(comm));
  PencilRows rows;
  rows.firstRow = firstRow;
  const Sources sources{&a, &aTransposed, &e, &eTransposed};
  const int count = static_cast<int>(a.start.size()) - 1;
  const double identity = e.start.empty() ? 1 : 0;
  std::vector<std::vector<Entry>> scratch(rowRangeCount(count));
  for (std::vector<Entry>& merged : scratch) merged.reserve(1 + longestRows(sources));
  // Once to count, and once to fill.
  const auto forEachRow = [&](const auto& take, const auto& takeMerged) {
    forEachRowRange(count, [&](RowRange range) {
      std::vector<Entry>& merged = scratch[range.part];
      for (int i = range.first; i < range.first + range.count; ++i) {
        if (haveOnePattern(sources, i, firstRow + i)) {
          take(i);
          continue;
        }
        merged.assign(1, {firstRow + i, {0, 0, identity, identity}});
        mergeRow(sources, i, merged);
        takeMerged(i, merged);
      }
    });
  };
  rows.rowStart.resize(count + 1);
  forEachRow(
      [&](int i) { rows.rowStart[i + 1] = a.start[i + 1] - a.start[i]; },
      [&](int i, const std::vector<Entry>& merged) { rows.rowStart[i + 1] = merged.size(); });
  std::partial_sum(rows.rowStart.begin(), rows.rowStart.end(), rows.rowStart.begin());
  const std::array<std::vector<double>*, 4> targets{&rows.a, &rows.aTransposed, &rows.e,
                                                    &rows.eTransposed};
  resizeLarge(rows.column, rows.rowStart.back());
  for (auto* target : targets) resizeLarge(*target, rows.rowStart.back());
  forEachRow(
      [&](int i) {
        const std::size_t first = rows.rowStart[i], length = rows.rowStart[i + 1] - first;
        std::copy_n(&a.column[a.start[i]], length, &rows.column[first]);
        for (std::size_t s = 0; s < sources.size(); ++s) {
          if (sources[s]->start.empty()) {
            (*targets[s])[rows.diagonal(i)] = 1;
          } else {
            std::copy_n(&sources[s]->value[sources[s]->start[i]], length, &(*targets[s])[first]);
          }
        }
      },
      [&](int i, const std::vector<Entry>& merged) {
        for (std::size_t k = 0; k < merged.size(); ++k) {
          rows.column[rows.rowStart[i] + k] = merged[k].column;
          for (std::size_t s = 0; s < targets.size(); ++s)
            (*targets[s])[rows.rowStart[i] + k] = merged[k].values[s];
        }
      });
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

bool hasEntryInRow(const PencilRows& rows, const std::vector<double>& values, int i) {
  return std::any_of(&values[rows.rowStart[i]], values.data() + rows.rowStart[i + 1],
                     [](double value) { return value != 0; });
}

double largestInRow(const PencilRows& rows, const std::vector<double>& values, int i) {
  double largest = 0;
  for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
    largest = std::max(largest, std::abs(values[k]));
  return largest;
}

std::vector<char> zeroRowsOf(const PencilRows& rows, const std::vector<double>& values) {
  std::vector<char> flags(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) flags[i] = hasEntryInRow(rows, values, i) ? 0 : 1;
  return flags;
}

bool hasZeroLineInE(const Comm& comm, const PencilRows& rows) {
  bool found = false;
  for (int i = 0; i < rows.rows() && !found; ++i)
    found = !hasEntryInRow(rows, rows.e, i) || !hasEntryInRow(rows, rows.transposedE(), i);
  return onAnyRank(comm, found);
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
