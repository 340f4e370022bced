#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <vector>

#include "RGADI_Report.hpp"

namespace RGADI {

/// x' = A x + B u, y = C x + D u, from balanced truncation. It is the same on all ranks.
struct ReducedSystem {
  Teuchos::SerialDenseMatrix<int, double> A, B, C;
  std::vector<double> hankelSingularValues;  ///< All that the Gramians resolve, largest first.
  int order = 0;
  /// It bounds the error at every frequency: twice the sum of the dropped singular values, plus
  /// what the inaccuracy of the Gramians may add.
  double errorBound = 0;
  bool stable = false;
  Report controllability, observability;  ///< The two Lyapunov solves.
  /// The problem's D, plus what the algebraic equations pass from u to y.
  Teuchos::SerialDenseMatrix<int, double> D;
};

/// Largest singular values of the transfer functions G and G_r at i times each frequency.
struct FrequencyResponse {
  std::vector<double> frequencies;           ///< In radians per unit of time, ascending.
  std::vector<double> full, reduced, error;  ///< Of G, of G_r, and of G - G_r.
};

}  // namespace RGADI
