#pragma once

#include "RGADI_Decompositions.hpp"
#include "RGADI_Operands.hpp"
#include "RGADI_System.hpp"

namespace RGADI::Details {

/// x' = A x + B u, y = C x
struct SmallSystem {
  Matrix A, B, C;

  int order() const { return A.rows(); }
  SmallSystem leading(int order) const {
    return {A.resized(order, order), B.rowRange(0, order), C.columnRange(0, order)};
  }
};

/// A projection of the large system that is stable and balanced by its own Gramians. So each of its
/// leading parts has the error bound of balanced truncation against it, however accurate the large
/// Gramians were.
struct BalancedProjection {
  SmallSystem system;
  /// With left^T E right = I.
  Block left, right;
  /// Its own Hankel singular values, and after them the smaller ones of the large system.
  std::vector<double> values;
};

/// The square-root method, on the factors of the two Gramians. All of it is collective.
class SquareRoot {
 public:
  SquareRoot(const System& system, Block controllability, Block observability);

  /// The Hankel singular values that are above rounding errors, largest first.
  const std::vector<double>& values() const { return hankel_.values; }

  /// Whether the product of the Gramians may be nothing but their errors.
  bool isNegligible() const;

  /// The order is lower than asked if the last states are noise that makes it unstable.
  BalancedProjection project(const Operands& operands, int order) const;

 private:
  const System& system_;
  Block controllability_, observability_;
  Svd hankel_;
};

}  // namespace RGADI::Details
