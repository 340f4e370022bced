#pragma once

#include "RGADI_DenseEquations.hpp"
#include "RGADI_StandardEquation.hpp"

namespace RGADI::Details {

/// Up to this order, dense matrices on every rank take minutes and a gigabyte at most.
constexpr int largestDenseOrder = 2500;
/// A Lyapunov equation has no matrix of twice the order.
constexpr int largestDenseLyapunov = 4000;

/// Collective: the equation as dense matrices on every rank.
DenseEquation densify(const StandardEquation& equation);

}  // namespace RGADI::Details
