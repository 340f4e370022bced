#pragma once

#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// Collective: true only if E is positive definite and x^T A x <= -rate x^T x for all x.
/// Gershgorin's theorem costs a pass over the entries and at most one solve. Failing that, the
/// built-in factorization gives the inertia of A + A^T. Conjugate gradients test E, and a symmetric
/// A with multigrid; they err with a probability below 1e-4.
bool provesDissipation(const Pencil& openLoop, double rate);

}  // namespace RGADI::Details
