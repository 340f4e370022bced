#pragma once

#include "RGADI_StoppingRule.hpp"

namespace RGADI::Details {

/// Collective: R-GADI for M X N^T + N X M^T + W W^T = 0, until the rule stops it. With omega = 0 it
/// is low-rank ADI.
void iterateRGadi(Iterate& X, ShiftSource& shifts, StoppingRule& rule);

}  // namespace RGADI::Details
