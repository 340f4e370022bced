#pragma once

#include "RGADI_HostThreads.hpp"
#include "RGADI_Lanes.hpp"
#include "RGADI_Multigrid.hpp"

namespace RGADI::Details {

// A panel is a few columns, stored row after row, so that one pass over a matrix serves them all.

/// Calls work(range, L()) for each thread's rows, where L is the Lanes of one row.
template <class Scalar, int widest = widestPanel, class Work>
void forEachPanelRange(int rows, int width, const Work& work) {
  if constexpr (widest > 1) {
    if (width < widest) return forEachPanelRange<Scalar, widest / 2>(rows, width, work);
  }
  forEachRowRange(rows, [&](RowRange range) {
    withWidestRegisters([&](auto doubles) { work(range, Lanes<Scalar, widest, doubles>()); });
  });
}

/// The rows of a panel, as Lanes.
template <class L, class Scalar>
class PanelRows {
 public:
  explicit PanelRows(Scalar* data) : data_(data) {}
  L operator[](std::size_t i) const { return L::at(data_ + i * width); }
  void set(std::size_t i, const L& row) const { row.store(data_ + i * width); }

 private:
  static constexpr std::size_t width = sizeof(L) / sizeof(Scalar);
  Scalar* data_;
};

template <class L, class Scalar>
PanelRows<L, Scalar> rowsOf(const L& /*kind*/, Scalar* data) {
  return PanelRows<L, Scalar>(data);
}

}  // namespace RGADI::Details
