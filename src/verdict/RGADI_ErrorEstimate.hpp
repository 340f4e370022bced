#pragma once

#include "RGADI_MatrixEquation.hpp"

namespace RGADI::Details {

/// Relative errors, each the larger of those of X and of the feedback.
struct ErrorEstimate {
  double balanced, users;
};

/// Collective: from one Newton correction, which solves the closed loop's Lyapunov equation for the
/// residual. That is computed with rounding errors of its own, so the estimate covers what they can
/// hide. Nothing if the correction cannot be found.
std::optional<ErrorEstimate> estimateError(const Context& context, const MatrixEquation& equation,
                                           const Solution& solution);

}  // namespace RGADI::Details
