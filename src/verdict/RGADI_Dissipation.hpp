#pragma once

#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// Collective: true only if E is positive definite and x^T A x <= -rate x^T x for all x, by
/// Gershgorin's theorem. It costs a pass over the entries, and at most one solve with a shift that
/// is factored.
bool provesDissipation(const Pencil& openLoop, double rate);

}  // namespace RGADI::Details
