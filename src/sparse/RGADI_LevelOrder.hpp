#pragma once

#include "RGADI_LevelSearch.hpp"
#include "RGADI_Permutation.hpp"

namespace RGADI::Details {

// Cuthill and McKee's order: by the distance from one end of the graph, so that neighbours are
// close.

struct LevelOrder {
  /// Component after component, and the hubs last.
  std::vector<int> vertices;
  int widestLevel = 0;
};

LevelOrder levelOrder(const Graph& graph);

/// The couplings among this rank's rows.
Graph localGraph(const PencilRows& rows);

/// Collective: the level order of each rank's rows, which stay there.
Numbering localLevelNumbering(const Comm& comm, const PencilRows& rows);

}  // namespace RGADI::Details
