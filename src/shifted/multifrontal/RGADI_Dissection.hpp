#pragma once

#include <vector>

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// Nested dissection of the first `eliminated` vertices by breadth-first levels.
///
/// Returns the stage at which each vertex is to be eliminated: 0 in the undivided parts, more in a
/// separator than in anything that it separates, and most for the vertices beyond `eliminated`.
/// Stages are consecutive numbers.
std::vector<int> dissectionStages(const Graph& graph, int eliminated);

}  // namespace RGADI::Details::Frontal
