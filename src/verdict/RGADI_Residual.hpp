#pragma once

#include "RGADI_MatrixEquation.hpp"
#include "RGADI_ResidualForm.hpp"

namespace RGADI::Details {

/// Collective: X with the residual computed from its factor alone. If `truncate` is set, the
/// columns come in the order of their weight, and only those that the tolerance needs are kept. The
/// ending is Converged or Stagnated.
Solution certify(const Context& context, const MatrixEquation& equation, SignedFactor X,
                 bool truncate);

/// The same for a factor in any order and of any width, compressed as the options ask.
Solution compressAndCertify(const Context& context, const MatrixEquation& equation, const Block& Z);

/// Collective: the solution Z Z^T, for columns in the order of their weight, if bounds show that it
/// has converged. They give up early if not.
std::optional<Solution> certifyByBounds(const Context& context, const MatrixEquation& equation,
                                        const Block& Z);

/// The relative residual that rounding the factor of a solution can cause.
double roundingLevel(const MatrixEquation& equation, const Solution& solution);

/// The residual over the sizes of the equation's terms.
double backwardError(const MatrixEquation& equation, const Solution& solution);

/// Whether there is a factor, and its backward error is that of a stable algorithm.
bool isAtRoundingLimit(const MatrixEquation& equation, const Solution& solution);

/// The same, for a run that went on in vain after it had this solution.
bool endsAtRoundingLimit(const MatrixEquation& equation, const Solution& solution);

/// The relative residual in the user's units, and no less than rounding can hide in it.
double usersResidual(const MatrixEquation& equation, const Solution& solution, double tolerance);

}  // namespace RGADI::Details
