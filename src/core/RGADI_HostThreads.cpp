#include "RGADI_HostThreads.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>

namespace RGADI::Details {

int hostThreads() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

void onEachThread(int threads, const std::function<void(int thread)>& work) {
  if (threads <= 1 || hostThreads() == 1) {
    for (int thread = 0; thread < threads; ++thread) work(thread);
    return;
  }
  using Policy = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>;
  Kokkos::parallel_for("RGADI: threads", Policy(0, threads).set_chunk_size(1),
                       [&](int thread) { work(thread); });
  Kokkos::DefaultHostExecutionSpace().fence();
}

int rowRangeCount(int rows) {
  constexpr int fewestRowsForAThread = 2048;
  return std::clamp(rows / fewestRowsForAThread, 1, hostThreads());
}

RowRange rowRange(int rows, int part) {
  const int parts = rowRangeCount(rows);
  const auto start = [&](int i) { return static_cast<int>(1LL * rows * i / parts); };
  return {part, start(part), start(part + 1) - start(part)};
}

void forEachRowRange(int rows, const std::function<void(RowRange)>& work) {
  onEachThread(rowRangeCount(rows), [&](int part) { work(rowRange(rows, part)); });
}

}  // namespace RGADI::Details
