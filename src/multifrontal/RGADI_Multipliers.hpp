#pragma once

#include <vector>

#include "RGADI_LevelSearch.hpp"

namespace RGADI::Details::Frontal {

/// The vertices with a zero diagonal, as the multipliers of constraints have.
struct Multipliers {
  /// For each vertex that is eliminated. Empty if there are none.
  std::vector<char> contains;
  /// Whether every edge of the graph is an entry of the matrix, and none is only fill.
  bool edgesAreEntries = true;
};

/// The order with each multiplier put off until its pivot cannot be zero, given that the
/// constraints are independent and the rest of the matrix is definite.
std::vector<int> withMultipliersDelayed(const Graph& graph, std::vector<int> order,
                                        const Multipliers& multipliers);

}  // namespace RGADI::Details::Frontal
