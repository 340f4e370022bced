#include "RGADI_Permutation.hpp"

#include "RGADI_Halo.hpp"
#include "RGADI_HostThreads.hpp"
#include "RGADI_Pages.hpp"

namespace RGADI::Details {

namespace {

std::vector<int> inNewOrder(const std::vector<long long>& newRow) {
  std::vector<int> rows(newRow.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(), [&](int i, int j) { return newRow[i] < newRow[j]; });
  return rows;
}

std::vector<int> newOwnersOf(const Numbering& numbering, const std::vector<int>& rows) {
  std::vector<int> ranks(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k)
    ranks[k] = numbering.owners.of(numbering.newRow[rows[k]]);
  return ranks;
}

template <class T, class Index>
std::vector<T> picked(const T* values, const std::vector<Index>& places) {
  std::vector<T> result(places.size());
  for (std::size_t k = 0; k < places.size(); ++k) result[k] = values[places[k]];
  return result;
}

template <class T>
void putAt(const std::vector<T>& values, const std::vector<int>& places, T* target) {
  for (std::size_t k = 0; k < places.size(); ++k) target[places[k]] = values[k];
}

/// The entries of the leaving rows, with those of each row in the order of their new columns.
struct LeavingEntries {
  std::vector<std::size_t> place, rowLength;
  std::vector<long long> column;
  std::vector<int> rank;
};

LeavingEntries leavingEntries(const Comm& comm, const PencilRows& rows, const Numbering& numbering,
                              const std::vector<int>& leaving) {
  const Halo halo(comm, RowOwners(comm, rows.rows()), rows.column);
  const std::vector<long long> newColumn = halo.extended(numbering.newRow);
  LeavingEntries entries;
  entries.place.reserve(rows.column.size());
  entries.column.reserve(rows.column.size());
  entries.rank.reserve(rows.column.size());
  std::vector<std::pair<long long, std::size_t>> row;
  for (const int i : leaving) {
    row.clear();
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      row.emplace_back(newColumn[halo.localNumber(rows.column[k])], k);
    std::sort(row.begin(), row.end());
    for (const auto& [column, place] : row) {
      entries.column.push_back(column);
      entries.place.push_back(place);
    }
    entries.rowLength.push_back(row.size());
    entries.rank.insert(entries.rank.end(), row.size(), numbering.owners.of(numbering.newRow[i]));
  }
  return entries;
}

/// On one rank nothing is sent, so threads can write each row in its place.
PencilRows reorderedLocally(const PencilRows& rows, const std::vector<long long>& newRow,
                            const std::vector<int>& oldRow) {
  PencilRows result;
  result.symmetric = rows.symmetric;
  std::size_t longest = 0;
  for (const int i : oldRow) {
    const std::size_t length = rows.rowStart[i + 1] - rows.rowStart[i];
    result.rowStart.push_back(result.rowStart.back() + length);
    longest = std::max(longest, length);
  }
  const auto arrays = rows.valueArrays();
  resizeLarge(result.column, rows.column.size());
  for (const auto values : arrays) resizeLarge(result.*values, rows.column.size());
  using Entries = std::vector<std::pair<long long, std::size_t>>;
  std::vector<Entries> scratch(rowRangeCount(rows.rows()), Entries(longest));
  forEachRowRange(rows.rows(), [&](RowRange range) {
    for (int i = range.first; i < range.first + range.count; ++i) {
      const auto first = scratch[range.part].begin();
      auto last = first;
      for (std::size_t k = rows.rowStart[oldRow[i]]; k < rows.rowStart[oldRow[i] + 1]; ++k)
        *last++ = {newRow[rows.column[k]], k};
      std::sort(first, last);
      std::size_t to = result.rowStart[i];
      for (auto entry = first; entry != last; ++entry, ++to) {
        result.column[to] = entry->first;
        for (const auto values : arrays) (result.*values)[to] = (rows.*values)[entry->second];
      }
    }
  });
  return result;
}

}  // namespace

Permutation::Permutation(const Comm& comm, Numbering numbering)
    : comm_(comm),
      numbering_(std::move(numbering)),
      leaving_(inNewOrder(numbering_.newRow)),
      exchange_(comm, newOwnersOf(numbering_, leaving_)) {
  const long long first = numbering_.owners.first(rankOf(comm));
  for (const long long row : exchange_.forward(picked(numbering_.newRow.data(), leaving_)))
    arriving_.push_back(static_cast<int>(row - first));
}

PencilRows Permutation::apply(const PencilRows& rows) const {
  if (ranksOf(comm_) == 1) return reorderedLocally(rows, numbering_.newRow, leaving_);
  const LeavingEntries entries = leavingEntries(comm_, rows, numbering_, leaving_);
  const std::vector<std::size_t> lengths = exchange_.forward(entries.rowLength);
  PencilRows result;
  result.firstRow = numbering_.owners.first(rankOf(comm_));
  result.symmetric = rows.symmetric;
  result.rowStart.resize(arriving_.size() + 1);
  putAt(lengths, arriving_, result.rowStart.data() + 1);
  std::partial_sum(result.rowStart.begin(), result.rowStart.end(), result.rowStart.begin());

  const Exchange ofEntries(comm_, entries.rank);
  const auto deliver = [&](const auto& sent, auto& target) {
    const auto received = ofEntries.forward(sent);
    target.resize(received.size());
    for (std::size_t k = 0, next = 0; k < arriving_.size(); next += lengths[k++])
      std::copy_n(&received[next], lengths[k], &target[result.rowStart[arriving_[k]]]);
  };
  deliver(entries.column, result.column);
  for (const auto values : rows.valueArrays())
    deliver(picked((rows.*values).data(), entries.place), result.*values);
  return result;
}

Block Permutation::apply(const Block& x, const Block& shape) const {
  if (x.empty()) return x;
  Block result = shape.create(x.columns());
  const HostRows<const double> from = x.storage().read();
  const HostRows<double> to = result.storage().overwrite();
  for (int j = 0; j < x.columns(); ++j)
    putAt(exchange_.forward(picked(from.column(j), leaving_)), arriving_, to.column(j));
  return result;
}

Block Permutation::undo(const Block& x, const Block& shape) const {
  if (x.empty()) return x;
  Block result = shape.create(x.columns());
  const HostRows<const double> from = x.storage().read();
  const HostRows<double> to = result.storage().overwrite();
  if (ranksOf(comm_) == 1) {
    const std::vector<long long>& newRow = numbering_.newRow;
    const int threads = rowRangeCount(x.layout().localRows), count = x.columns();
    std::vector<std::vector<double>> copies(threads, std::vector<double>(newRow.size()));
    onEachThread(threads, [&](int thread) {
      for (int j = count * thread / threads; j < count * (thread + 1) / threads; ++j) {
        // A column that streams into the cache first is then quick to pick from.
        double* const column = copies[thread].data();
        std::copy_n(from.column(j), newRow.size(), column);
        std::transform(newRow.begin(), newRow.end(), to.column(j),
                       [&](long long row) { return column[row]; });
      }
    });
    return result;
  }
  std::vector<double> returned(leaving_.size());
  for (int j = 0; j < x.columns(); ++j) {
    exchange_.backward(picked(from.column(j), arriving_).data(), returned.data());
    putAt(returned, leaving_, to.column(j));
  }
  return result;
}

}  // namespace RGADI::Details
