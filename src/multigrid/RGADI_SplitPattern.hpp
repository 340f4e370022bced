#pragma once

#include "RGADI_Halo.hpp"
#include "RGADI_LevelSearch.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// The pattern of a pencil as L + D + U + O. L and U couple the rows of one thread, and O has the
/// couplings to other threads and ranks. Columns have the halo's local numbers.
struct SplitPattern {
  /// Collective. The rows must outlive this object.
  SplitPattern(const Comm& comm, const PencilRows& pencil);

  const PencilRows& rows;
  Halo halo;
  IndexLists lower, upper;
  /// The rows that O has entries in, and those entries.
  std::vector<int> edgeRows;
  IndexLists outside;
  /// By how much each adds to its row's pivot. The threads of all ranks take two colours in turn,
  /// and smoothing converges if the couplings within one colour add their magnitude (Baker,
  /// Falgout, Kolev and Yang). The weight is then sqrt(a_ii / a_jj), so that the unknowns' scales
  /// do not matter.
  std::vector<float> outsideWeight;
  /// For each row, the size of the couplings in which convection outweighs diffusion: the sum of
  /// sqrt(-a_ij a_ji) where that is real, scaled likewise.
  std::vector<float> oscillation;

  /// The place among the edge rows of the first from this row on.
  int firstEdge(int row) const {
    return static_cast<int>(std::lower_bound(edgeRows.begin(), edgeRows.end(), row) -
                            edgeRows.begin());
  }
};

}  // namespace RGADI::Details
