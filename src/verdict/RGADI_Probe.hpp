#pragma once

#include "RGADI_ShiftSource.hpp"
#include "RGADI_Stability.hpp"

namespace RGADI::Details {

/// Collective: decides stability by ADI steps on a random W. They never shrink its part y^H W along
/// an unstable mode, which starts as a standard normal vector. So if W dies out, such a mode has
/// escaped with a probability below 1e-4; if it does not, it leads to the mode.
Verdict probe(const Context& context, const Pencil& loop, double mostWork);

/// Collective: one ADI step that only reduces W. Throws FailedStep.
Increment stepWithoutFeedback(Iterate& X, ShiftSource& shifts);

}  // namespace RGADI::Details
