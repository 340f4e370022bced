#pragma once

#include "RGADI_Context.hpp"
#include "RGADI_SplitSystem.hpp"

namespace RGADI::Details {

/// Collective: the x of A x = b, by GADI on the splitting. It fills the report.
Block solveLinearSystem(const Context& context, const SplitSystem& system, const Block& b);

}  // namespace RGADI::Details
