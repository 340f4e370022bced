#pragma once

#include "RGADI_ShiftSource.hpp"
#include "RGADI_Stability.hpp"

namespace RGADI::Details {

/// Collective: decides stability by ADI steps on a random W. They never shrink its part y^H W along
/// an unstable mode, which starts as a standard normal vector. So if W dies out, such a mode has
/// escaped with a probability below 1e-4; if it does not, it leads to the mode.
Stability probe(const Context& context, const Pencil& loop, double mostWork);

/// Collective: the same steps on a W of the caller's. It has died out when the norm of
/// diag(weights) W is small beside a standard normal number. `afterStep` sees each step.
Stability probe(const Context& context, const Pencil& loop, const Block& W, const Block& weights,
                const std::function<void(const Increment&)>& afterStep);

}  // namespace RGADI::Details
