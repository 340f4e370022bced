#include "RGADI_InterfaceRows.hpp"

namespace RGADI::Details::Frontal {
namespace {

// A mesh has no row this many times as long as the mean.
constexpr double denseRowFactor = 10;
// Any rank can factor an interface of the first size. Beyond it, one above this share is no
// separator.
constexpr double smallInterface = 20000, largestSeparatorShare = 0.1;

// Leaving a larger share of the rows to the end causes more work than sharing the rest saves.
constexpr double largestUsefulShare = 0.15;

/// The global rows with far more couplings to higher ranks than a typical row has entries.
std::vector<long long> denseRows(const Comm& comm, const PencilRows& rows, double order) {
  const double limit =
      denseRowFactor * sumOverRanks(comm, rows.column.size()) / std::max(order, 1.0);
  std::vector<long long> mine;
  for (int i = 0; i < rows.rows(); ++i) {
    const long long *first = rows.column.data() + rows.rowStart[i],
                    *last = rows.column.data() + rows.rowStart[i + 1];
    if (last - first > limit &&
        last - std::lower_bound(first, last, rows.firstRow + rows.rows()) > limit) {
      mine.push_back(rows.firstRow + i);
    }
  }
  return concatenated(comm, mine);
}

}  // namespace

InterfaceRows findInterfaceRows(const Comm& comm, const PencilRows& rows) {
  InterfaceRows interface;
  interface.contains.assign(rows.rows(), false);
  if (comm.getSize() == 1) return interface;
  const double order = sumOverRanks(comm, rows.rows());
  const std::vector<long long> dense = denseRows(comm, rows, order);
  const auto isDense = [&](long long row) {
    return std::binary_search(dense.begin(), dense.end(), row);
  };
  for (int i = 0; i < rows.rows(); ++i) {
    // The search ends at the diagonal, if not before.
    const long long* column = rows.column.data() + rows.rowStart[i];
    while (*column < rows.firstRow && isDense(*column)) ++column;
    interface.contains[i] = *column < rows.firstRow || isDense(rows.firstRow + i);
  }
  double count = 0, entries = 0;
  for (int i = 0; i < rows.rows(); ++i) {
    // A multiplier may need any of its unknowns before it has a pivot.
    if (lacksDiagonal(rows, i))
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
        if (const long long j = rows.column[k];
            !rows.owns(j) || interface.contains[j - rows.firstRow])
          interface.contains[i] = true;
    if (!interface.contains[i]) continue;
    ++count;
    entries += static_cast<double>(rows.rowStart[i + 1] - rows.rowStart[i]);
  }
  count = sumOverRanks(comm, count);
  interface.tooMany = count > std::max(smallInterface, largestSeparatorShare * order);
  if (!interface.tooMany && count > largestUsefulShare * order) {
    interface.contains.assign(rows.rows(), true);
    entries = static_cast<double>(rows.column.size());
  }
  if (sumOverRanks(comm, entries) > mostInterfaceEntries) interface.tooMany = true;
  return interface;
}

Vertices::Vertices(const Comm& comm, const PencilRows& rows, const InterfaceRows& interface)
    : firstRow_(rows.firstRow), ofLocalRow_(rows.rows()) {
  interiorRows.reserve(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) {
    ofLocalRow_[i] = interior();
    (interface.contains[i] ? interfaceRows : interiorRows).push_back(i);
  }
  std::vector<long long> mine(interfaceRows.begin(), interfaceRows.end());
  for (long long& row : mine) row += firstRow_;
  interface_ = concatenated(comm, mine);
  for (const int i : interfaceRows) ofLocalRow_[i] = ofInterfaceRow(firstRow_ + i);
}

int Vertices::ofInterfaceRow(long long row) const {
  const auto found = std::lower_bound(interface_.begin(), interface_.end(), row);
  if (found == interface_.end() || *found != row) return -1;
  return interior() + static_cast<int>(found - interface_.begin());
}

}  // namespace RGADI::Details::Frontal
