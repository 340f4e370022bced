#pragma once

#include "RGADI_ModelChain.hpp"
#include "RGADI_Workspace.hpp"

namespace RGADI::Details {

/// Collective: solves a Lyapunov or Riccati equation by the method of the options, and fills the
/// report. The solution is in the user's units, with K^T in G.
Solution solveMatrixEquation(const Context& context, Model model, Workspace& workspace);

/// The same for a prepared system, with shifted solves that may serve other equations too.
Solution solveMatrixEquation(const Context& context, const StandardForm& form,
                             ShiftedSolves& solves);

}  // namespace RGADI::Details
