#pragma once

#include <optional>
#include <vector>
#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// An order of the first `eliminated` vertices by Scotch's nested dissection, whose multilevel
/// separators suit any mesh. Nothing if the build has no Scotch, or if Scotch fails.
std::optional<std::vector<int>> scotchOrder(const Graph& graph, int eliminated);

}  // namespace RGADI::Details::Frontal
