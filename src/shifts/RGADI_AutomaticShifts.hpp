#pragma once

#include "RGADI_Pencil.hpp"
#include "RGADI_ShiftPlanner.hpp"

namespace RGADI::Details {

/// What one step costs, solves and dense work together, if W has p columns.
ShiftCosts shiftCosts(const Pencil& pencil, int p, int solvedColumns, int basisColumns);

/// Collective: the size of the eigenvalues that W excites, or a factored shift near it.
Complex firstShift(const Pencil& pencil, const Block& W);

}  // namespace RGADI::Details
