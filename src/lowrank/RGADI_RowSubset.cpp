#include "RGADI_RowSubset.hpp"

#include <algorithm>

#include "RGADI_HostThreads.hpp"

namespace RGADI::Details {

Block RowSubset::restricted(const Block& x) const {
  Block part = part_.create(x.columns());
  if (x.empty()) return part;
  const HostRows<const double> from = x.storage().read();
  const HostRows<double> to = part.storage().overwrite();
  const int count = x.columns();
  forEachRowRange(static_cast<int>(rows_.size()), [&](RowRange range) {
    for (int j = 0; j < count; ++j)
      for (int i = range.first; i < range.first + range.count; ++i)
        to.column(j)[i] = from.column(j)[rows_[i]];
  });
  return part;
}

Block RowSubset::extended(const Block& x) const {
  Block whole = whole_.create(x.columns());
  if (x.empty()) return whole;
  const HostRows<const double> from = x.storage().read();
  const HostRows<double> to = whole.storage().overwrite();
  const int count = x.columns();
  forEachRowRange(whole.layout().localRows, [&](RowRange range) {
    const auto first = std::lower_bound(rows_.begin(), rows_.end(), range.first),
               last = std::lower_bound(first, rows_.end(), range.first + range.count);
    for (int j = 0; j < count; ++j) {
      std::fill_n(to.column(j) + range.first, range.count, 0.0);
      for (auto row = first; row != last; ++row)
        to.column(j)[*row] = from.column(j)[row - rows_.begin()];
    }
  });
  return whole;
}

std::vector<int> rowsWhere(const std::vector<char>& flags, bool value) {
  std::vector<int> rows;
  for (int i = 0; i < static_cast<int>(flags.size()); ++i)
    if ((flags[i] != 0) == value) rows.push_back(i);
  return rows;
}

}  // namespace RGADI::Details
