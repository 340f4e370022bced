#pragma once

#include <functional>

#include "RGADI_MatrixEquation.hpp"

namespace RGADI::Details {

using DefiniteSolver = std::function<Solution(const Context&, const MatrixEquation&)>;

/// Collective: the solution for the constant term W W^T - V V^T, from equations with definite ones.
/// `solve` takes the first, and must give a stable loop.
Solution solveIndefinite(const Context& context, const MatrixEquation& equation,
                         const DefiniteSolver& solve);

}  // namespace RGADI::Details
