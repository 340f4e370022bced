#pragma once

#include <cstddef>
#include <vector>

#include "RGADI_EliminationTree.hpp"

namespace RGADI::Details::Frontal {

/// The entries of a lower triangle, diagonal included.
inline std::size_t triangle(std::size_t order) { return order * (order + 1) / 2; }

/// The structure of a factor: runs of columns that share their rows, in postorder.
///
/// The front of a supernode is the dense matrix on its columns and rows. Eliminating the columns
/// leaves an update on the rows, which waits on a stack for the parent.
struct Supernodes {
  /// The order of the matrix, with the rows that are not eliminated.
  int order = 0;
  std::vector<int> firstColumn{0};
  /// The rows under the pivot block, in the order that they have in the parent's front.
  IndexLists rows;
  std::vector<int> children;
  /// The supernodes whose updates are left on the stack at the end, from the bottom up.
  std::vector<int> roots;

  /// These count one triangle.
  std::size_t offDiagonals = 0, largestStack = 0;
  int largestFront = 0;
  double flops = 0;

  int size() const { return rows.size(); }
  int eliminated() const { return firstColumn.back(); }
  int pivots(int s) const { return firstColumn[s + 1] - firstColumn[s]; }
};

Supernodes findSupernodes(const Graph& graph, const EliminationTree& tree);

}  // namespace RGADI::Details::Frontal
