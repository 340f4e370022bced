#pragma once

#include "RGADI_MatrixEquation.hpp"

namespace RGADI::Details {

/// Collective: gives the solution the residual of the user's equation and the ending that it has by
/// the user's tolerance, and tells rounding from failure in the report. `trusted` says that no
/// check of stability stands against it.
void giveLastWord(const Context& context, const MatrixEquation& equation, Solution& solution,
                  double usersResidual, bool trusted);

}  // namespace RGADI::Details
