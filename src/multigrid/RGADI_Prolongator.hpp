#pragma once

#include "RGADI_Stiffness.hpp"

namespace RGADI::Details {

struct Prolongator {
  MatrixRows P;
  RowOwners coarse;
};

/// Collective: smoothed aggregation (Vanek, Mandel and Brezina) on the level at this depth. Small
/// coarse levels are left to fewer ranks.
Prolongator makeProlongator(const Comm& comm, const Stiffness& K, int depth);

}  // namespace RGADI::Details
