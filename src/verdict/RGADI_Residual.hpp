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

/// The relative residual that rounding the factor of a solution can cause.
double roundingLevel(const MatrixEquation& equation, const Solution& solution);

}  // namespace RGADI::Details
