#pragma once

#include "RGADI_Options.hpp"
#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// Collective: the shifts to use in turn, or none if they are to adapt as the iteration goes. For a
/// method that takes a `single` shift, Auto is the geometric mean.
std::vector<Complex> fixedShifts(const ShiftOptions& options, Pencil& pencil, bool single);

}  // namespace RGADI::Details
