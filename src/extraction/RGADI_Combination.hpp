#pragma once

#include "RGADI_Basis.hpp"
#include "RGADI_Residual.hpp"

namespace RGADI::Details {

/// A factor V c with its columns in the order of their weight.
struct Combination {
  Matrix c;
  ResidualForm form;  ///< Of V c.
  double residual;    ///< Its norm, as far as the form holds.
};

/// The same iterate as the first columns of V, times c if there is one, with orthogonal columns
/// after a product with N. `basis` is the form of V.
Combination ordered(const ResidualForm& basis, int columns, const std::optional<Matrix>& c);

/// Collective: V c, cut to the columns that it needs if the options say so, and certified.
Solution certify(const Context& context, const MatrixEquation& equation, const Basis& basis,
                 const Combination& combination);

}  // namespace RGADI::Details
