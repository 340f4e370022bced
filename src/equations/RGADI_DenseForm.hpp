#pragma once

#include "RGADI_DenseEquations.hpp"
#include "RGADI_StandardEquation.hpp"

namespace RGADI::Details {

/// Collective: the equation as dense matrices on every rank.
DenseEquation densify(const StandardEquation& equation);

}  // namespace RGADI::Details
