#pragma once

#include "RGADI_Context.hpp"

namespace RGADI::Details {

/// M Z, N Z and W as coordinates in one orthonormal basis. They give the residual of
/// X = Z diag(signs) Z^T, and of any leading columns of Z, from small matrices.
struct ResidualForm {
  Matrix MZ, NZ, W;
  Matrix ZtB;
  std::vector<double> signs;

  int columns() const { return MZ.columns(); }
  /// The form of the factor Z c.
  ResidualForm times(const Matrix& c) const;
  double norm(int leadingColumns) const;
  /// From below and to about two digits, for a small share of the cost.
  double estimate(int leadingColumns) const;
  /// The fewest leading columns whose estimate is within the bound; all if none is.
  int fewestColumns(double bound) const;
};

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
