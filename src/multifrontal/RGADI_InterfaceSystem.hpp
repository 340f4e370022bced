#pragma once

#include <vector>

#include "RGADI_FrontalFactors.hpp"

namespace RGADI::Details::Frontal {

/// The parts of the Schur complement from all ranks, with the interface rows as they come.
struct InterfaceSystem {
  /// The entries of the pencil by columns, with values as in a FrontalMatrix.
  IndexLists entries;
  std::vector<double> values;
  /// The rows of the updates that the interiors leave.
  IndexLists cliques;
};

/// Orders the system and completes a matrix of which only `sides` is set. Its elements are the
/// cliques. Returns the column of each interface row.
std::vector<int> analyzeInterface(FrontalMatrix& matrix, const InterfaceSystem& interface);

}  // namespace RGADI::Details::Frontal
