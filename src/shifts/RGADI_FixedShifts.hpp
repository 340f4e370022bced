#pragma once

#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// The "Shifts" list, validated.
struct ShiftOptions {
  enum class Strategy { Auto, LargestSingularValue, GeometricMean, List };
  Strategy strategy = Strategy::Auto;
  std::vector<Complex> values;
};

/// Collective: the shifts to use in turn, or none if they are to adapt as the iteration goes. For a
/// method that takes a `single` shift, Auto is the geometric mean.
std::vector<Complex> fixedShifts(const ShiftOptions& options, Pencil& pencil, bool single);

}  // namespace RGADI::Details
