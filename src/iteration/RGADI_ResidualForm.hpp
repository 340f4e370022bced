#pragma once

#include "RGADI_Matrix.hpp"

namespace RGADI::Details {

/// M Z, N Z and W as coordinates in one orthonormal basis. They give the residual of
/// X = Z diag(signs) Z^T, and of any leading columns of Z, from small matrices.
struct ResidualForm {
  Matrix MZ, NZ, W;
  Matrix ZtB;
  std::vector<double> signs;
  /// V, if the constant term is W W^T - V V^T.
  Matrix negativeW = {};

  int columns() const { return MZ.columns(); }
  /// The form of the factor Z c.
  ResidualForm times(const Matrix& c) const;
  double norm(int leadingColumns) const;
  /// From below and to about two digits, for a small share of the cost.
  double estimate(int leadingColumns) const;
  /// The fewest leading columns whose estimate is within the bound; all if none is.
  int fewestColumns(double bound) const;
};

}  // namespace RGADI::Details
