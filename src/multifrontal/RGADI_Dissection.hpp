#pragma once

#include <vector>

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// An order of the first `eliminated` vertices by nested dissection, with breadth-first levels as
/// separators. It is close to the best on regular meshes, and may be poor on other graphs.
std::vector<int> dissectionOrder(const Graph& graph, int eliminated);

}  // namespace RGADI::Details::Frontal
