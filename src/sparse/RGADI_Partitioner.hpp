#pragma once

#include "RGADI_Permutation.hpp"

namespace RGADI::Details {

/// Collective: a partition of the graph by Zoltan2, in which each part's rows keep their order. It
/// exists only with RGADI_HAVE_ZOLTAN2.
Numbering partitionedNumbering(const Comm& comm, const PencilRows& rows);

}  // namespace RGADI::Details
