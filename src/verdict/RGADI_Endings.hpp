#pragma once

#include "RGADI_Context.hpp"
#include "RGADI_Modes.hpp"

namespace RGADI::Details {

// The causes of failure that several methods can find, each with its cure.
Ending unstableEnding(const Mode& mode);
Ending notStabilizableEnding(Complex eigenvalue);
Ending singularMassEnding();
Ending divergedEnding();

/// They are found and moved one at a time.
constexpr int mostUnstableModes = 100;
Ending tooManyUnstableModesEnding();

}  // namespace RGADI::Details
