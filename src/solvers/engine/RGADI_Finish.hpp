#pragma once

#include "RGADI_Iteration.hpp"
#include "RGADI_Projection.hpp"

// From a basis to a certified solution. Both are collective.
namespace RGADI::Details {

Solution finish(const Context& context, const MatrixEquation& equation, const Basis& basis,
                const Extraction& extraction);

/// The iterate itself, or with omega = 0 the earlier one that had this many columns.
Solution finishPlain(const Context& context, const MatrixEquation& equation, Iteration& iteration,
                     int columns);

}  // namespace RGADI::Details
