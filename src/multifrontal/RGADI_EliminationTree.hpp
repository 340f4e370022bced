#pragma once

#include <vector>

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// The columns of a factor in postorder. The vertices that are not eliminated keep their numbers.
struct EliminationTree {
  /// The vertex of each eliminated column, and the column of every vertex.
  std::vector<int> vertex, column;
  /// The parent of a root is eliminated().
  std::vector<int> parent;
  /// The number of entries under the diagonal.
  std::vector<int> below;

  int eliminated() const { return static_cast<int>(vertex.size()); }
  /// Those of L D L^T.
  double flops() const;
};

/// `order` is a permutation of the first vertices of the graph; the others are not eliminated.
EliminationTree eliminationTree(const Graph& graph, const std::vector<int>& order);

}  // namespace RGADI::Details::Frontal
