#pragma once

#include "RGADI_Operands.hpp"
#include "RGADI_ReducedSystem.hpp"
#include "RGADI_ShiftedSolves.hpp"

namespace RGADI::Details {

/// Collective: G(s) = C (s E - A)^-1 B and its reduced form on the imaginary axis, at frequencies
/// spread evenly in the logarithm over the reduced system's poles and a decade beyond.
FrequencyResponse compareResponses(Observer& observer, const Operands& operands,
                                   ShiftedSolves& solves, const ReducedSystem& reduced,
                                   int samples);

/// Collective: whether G - G_r is within the bound at 0 and at the smallest factored shifts. The
/// bound holds on the whole right half-plane, so this tests it for the price of some solves.
bool keepsBound(const Operands& operands, ShiftedSolves& solves, const ReducedSystem& reduced);

}  // namespace RGADI::Details
