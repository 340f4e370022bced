#include "RGADI_HostThreads.hpp"

#include <Kokkos_Core.hpp>
#include <algorithm>

namespace RGADI::Details {

int rowRangeCount(int rows) {
  constexpr int fewestRowsForAThread = 2048;
  const int threads = Kokkos::DefaultHostExecutionSpace().concurrency();
  return std::clamp(rows / fewestRowsForAThread, 1, threads);
}

void forEachRowRange(int rows, const std::function<void(RowRange)>& work) {
  const int parts = rowRangeCount(rows);
  const auto start = [&](int part) { return static_cast<int>(1LL * rows * part / parts); };
  const auto run = [&](int part) { work({part, start(part), start(part + 1) - start(part)}); };
  if (parts == 1) return run(0);
  using Policy = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace>;
  Kokkos::parallel_for("RGADI: row ranges", Policy(0, parts).set_chunk_size(1), run);
  Kokkos::DefaultHostExecutionSpace().fence();
}

}  // namespace RGADI::Details
