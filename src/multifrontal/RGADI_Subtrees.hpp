#pragma once

#include <vector>
#include "RGADI_Supernodes.hpp"

namespace RGADI::Details::Frontal {

/// The supernodes [first, last), which need nothing from the others. The last is their root.
struct Subtree {
  int first, last;
  /// Where its part of a factor starts and ends.
  std::size_t firstEntry, lastEntry;
  /// Where the update of its root starts among those of all subtrees, as one triangle.
  std::size_t firstUpdate;
  /// Where the rows of its root start among the slots below.
  int firstSlot;
};

/// How threads share the tree: each takes some subtrees, and the supernodes above them come after.
/// There are no subtrees if one thread does as well.
struct Subtrees {
  /// Ascending.
  std::vector<Subtree> all;
  /// Places in that list.
  std::vector<std::vector<int>> ofThread;
  std::size_t largestStack = 0, updates = 0;
  int largestFront = 0;
  /// In a forward sweep, subtrees would write to the same rows above them. Each has slots of its
  /// own instead, after the last row. These are the rows of the supernodes with slots in their
  /// place.
  std::vector<int> forwardRows;
  int slots = 0;

  int threads() const { return static_cast<int>(ofThread.size()); }
};

Subtrees splitIntoSubtrees(const Supernodes& nodes, int threads);

}  // namespace RGADI::Details::Frontal
