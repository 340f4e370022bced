#pragma once

#include <functional>

namespace RGADI::Details {

/// One thread's share of the local rows.
struct RowRange {
  int part, first, count;
};

/// Into how many ranges forEachRowRange splits this many rows.
int rowRangeCount(int rows);

/// Runs the work on each range, in Kokkos's host execution space. The work must not throw.
void forEachRowRange(int rows, const std::function<void(RowRange)>& work);

}  // namespace RGADI::Details
