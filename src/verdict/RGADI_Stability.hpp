#pragma once

#include "RGADI_Endings.hpp"
#include "RGADI_MatrixEquation.hpp"
#include "RGADI_Modes.hpp"

namespace RGADI::Details {

struct Verdict {
  ClosedLoop outcome;
  std::string evidence;
  std::optional<Mode> mode;  ///< If the loop is unstable, and the eigenvector could be found.
  bool unseenOnAxis =
      false;  ///< If it is unstable, since C does not see a mode on the imaginary axis.
};

/// Collective: whether (M - G B^T, N) is stable. If G is the feedback of a positive semi-definite
/// X, the norm of that X's Riccati residual makes a proof easier.
Verdict checkStability(const Context& context, const MatrixEquation& equation, const Block& G,
                       std::optional<double> residual);

/// Collective: an ending if (M, N) is found unstable. A small residual does not rule that out,
/// since W may hardly excite the mode.
std::optional<Ending> refuteStability(const Context& context, const MatrixEquation& equation);

/// Whether the solution converged, or is so near that it may be used.
bool isUsable(const MatrixEquation& equation, const Solution& solution);

/// Collective: checks the closed loop of a Riccati solution. Unstable modes that C does
/// not see are mirrored, which leaves the residual as it is; if that cannot be done, the status
/// says why.
Solution withStableLoop(const Context& context, const MatrixEquation& equation, Solution solution);

}  // namespace RGADI::Details
