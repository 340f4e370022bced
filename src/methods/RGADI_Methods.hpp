#pragma once

#include "RGADI_MatrixEquation.hpp"

// The methods for the matrix equations. Each is collective and needs a W. A feedback to start from
// may be absent.
namespace RGADI::Details {

/// Below this, a recurrence says nothing of the residual of a factor in double precision.
constexpr double smallestTarget = 1e-18;
/// The rest of the tolerance is left to compression and to inexact solves.
constexpr double iterationShare = 0.7;

/// R-GADI and R1-ADI for a Lyapunov equation, and RADI for a Riccati equation.
Solution solveByBasis(const Context& context, const MatrixEquation& equation);

/// Newton R-GADI and Newton ADI.
Solution solveByNewtonRGadi(const Context& context, const MatrixEquation& equation,
                            const Block& initialFeedback);

/// R2-ADI.
Solution solveByTwoShifts(const Context& context, const MatrixEquation& equation);

/// Throws InputError if the two dense methods below cannot hold the system.
void requireDenseFits(Method method, const System& system);
Solution solveByDenseGadi(const Context& context, const MatrixEquation& equation);
Solution solveByDenseNewton(const Context& context, const MatrixEquation& equation,
                            const Block& initialFeedback);

}  // namespace RGADI::Details
