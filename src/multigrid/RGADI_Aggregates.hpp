#pragma once

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details {

/// The aggregate of each vertex, by MueLu; -1 for one without neighbours, and for all without
/// MueLu. It does not communicate.
std::vector<int> aggregatesOf(const Graph& graph);

}  // namespace RGADI::Details
