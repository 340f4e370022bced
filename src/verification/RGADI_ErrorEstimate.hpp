#pragma once

#include "RGADI_Candidate.hpp"

namespace RGADI::Details {

/// Collective: the larger of the relative errors of X and of the feedback, in the user's units.
/// Nothing if it cannot be found.
///
/// The error is Newton's correction D, which solves the closed loop's Lyapunov equation for the
/// whole residual. That residual is computed with rounding errors of its own, so the estimate
/// covers what they can hide.
std::optional<double> estimateError(const Context& context, const StandardEquation& equation,
                                    const Candidate& candidate);

}  // namespace RGADI::Details
