#pragma once

#include <array>

#include "RGADI_Operands.hpp"

namespace RGADI::Details {

/// A kind of reduction names its two equations and its bound.
struct ReductionMethod {
  const char* name;
  /// The operands of the equation on the side of the inputs, and of that on the side of the
  /// outputs.
  std::array<Operands, 2> (*equations)(const Operands& system);
  /// The bound on the error, if all but the first `order` of these singular values are dropped.
  double (*errorBound)(const std::vector<double>& values, int order);
};

/// Moore's balanced truncation, with the bound of Enns and Glover.
const ReductionMethod& balancedTruncation();

}  // namespace RGADI::Details
