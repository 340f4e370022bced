#pragma once

#include "RGADI_Candidate.hpp"

namespace RGADI::Details {

// An indefinite constant term W W^T - V V^T is reduced to equations with definite ones.

/// Collective: the equation without V V^T, and its share of the error budget.
std::pair<StandardEquation, ErrorBudget> positivePart(const Task& task);

/// Collective: the solution of the whole equation, from the stabilizing one of its positive part.
Candidate subtractNegativePart(const Task& task, const Candidate& positive);

}  // namespace RGADI::Details
