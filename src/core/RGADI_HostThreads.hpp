#pragma once

#include <functional>

namespace RGADI::Details {

/// One thread's share of the local rows.
struct RowRange {
  int part, first, count;
};

/// Of Kokkos's host execution space.
int hostThreads();

/// Runs the work for each number below `threads`, at once. The work must neither throw nor
/// allocate.
void onEachThread(int threads, const std::function<void(int thread)>& work);

/// Into how many ranges forEachRowRange splits this many rows.
int rowRangeCount(int rows);
RowRange rowRange(int rows, int part);

/// Runs the work on each range, as onEachThread does.
void forEachRowRange(int rows, const std::function<void(RowRange)>& work);

}  // namespace RGADI::Details
