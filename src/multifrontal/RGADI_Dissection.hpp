#pragma once

#include <vector>

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// An order of the first `eliminated` vertices by nested dissection, with breadth-first levels as
/// separators. It is close to the best on regular meshes, and may be poor on other graphs.
class Dissection {
 public:
  Dissection(const Graph& graph, int eliminated);

  /// Finds the order on the first call. It allocates nothing, so any thread may call it.
  const std::vector<int>& order();

 private:
  const Graph& graph_;
  LevelSearch search_;
  std::vector<int> order_, separator_;
  bool done_ = false;
};

}  // namespace RGADI::Details::Frontal
