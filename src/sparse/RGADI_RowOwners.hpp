#pragma once

#include "RGADI_Collective.hpp"

#include <algorithm>
#include <numeric>

namespace RGADI::Details {

/// Which rank has which rows, when they are numbered from 0 in the order of the ranks.
class RowOwners {
 public:
  /// From the rows of each rank.
  explicit RowOwners(const std::vector<long long>& counts) : start_(counts.size() + 1) {
    std::partial_sum(counts.begin(), counts.end(), start_.begin() + 1);
  }
  /// Collective.
  RowOwners(const Comm& comm, long long localRows) : RowOwners(fromEachRank(comm, localRows)) {}

  int of(long long row) const {
    return static_cast<int>(std::upper_bound(start_.begin(), start_.end(), row) - start_.begin()) -
           1;
  }
  long long first(int rank) const { return start_[rank]; }
  int count(int rank) const { return static_cast<int>(start_[rank + 1] - start_[rank]); }
  long long total() const { return start_.back(); }

 private:
  std::vector<long long> start_;
};

}  // namespace RGADI::Details
