#pragma once

#include <map>
#include "RGADI_PencilSolver.hpp"

namespace RGADI::Details {

/// Values for MUMPS's ICNTL, by its numbers, which start at 1.
using MumpsControls = std::map<int, int>;

/// Collective: MUMPS on the distributed rows, in symmetric mode where it can and with complex
/// arithmetic. All shifts share one ordering. It exists only with RGADI_HAVE_MUMPS.
std::unique_ptr<PencilSolver> makeMumps(const Comm& comm, const PencilRows& rows,
                                        const MumpsControls& controls);

}  // namespace RGADI::Details
