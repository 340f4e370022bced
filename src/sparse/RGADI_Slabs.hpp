#pragma once

#include "RGADI_Permutation.hpp"

namespace RGADI::Details {

/// Collective: whether rank 0 can order the whole graph, in a time that is small beside a solve.
bool graphFitsOneRank(const Comm& comm, const PencilRows& rows);

/// Collective: the level order of the whole graph, cut into equal slabs for the ranks. Where a
/// direct solver would suffer from the size of the cuts, Scotch may find smaller ones.
Numbering slabNumbering(const Comm& comm, const PencilRows& rows);

}  // namespace RGADI::Details
