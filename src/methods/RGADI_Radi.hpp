#pragma once

#include "RGADI_StoppingRule.hpp"

namespace RGADI::Details {

/// Collective: RADI for M X N^T + N X M^T - N X B B^T X N^T + W W^T = 0, until the rule stops it.
/// The method is by Benner, Bujanovic, Kuerschner and Saak.
void iterateRadi(Iterate& X, ShiftSource& shifts, StoppingRule& rule);

}  // namespace RGADI::Details
