#pragma once

#include <optional>

#include "RGADI_Block.hpp"

namespace RGADI::Details {

/// The cost (y + D u)^T Q (y + D u) + u^T R u, written as |U u + cross^T y|^2 + y^T rest y.
struct CompletedSquare {
  /// The upper triangle U with R + D^T Q D = U^T U, and its inverse.
  Matrix root, inverseRoot;
  /// Q D U^-1, and Q - cross cross^T. Both are empty without a D.
  Matrix cross, rest;
  /// What rounding has left out of `inverseRoot`.
  Matrix inverseRootError;

  /// S U^-1, whose columns cancel if S is like a multiple of D. Each entry is rounded only once.
  Block overRoot(const Block& S) const;
};

/// Nothing unless R + D^T Q D is positive definite. An empty Q is the identity, and an empty D
/// zero.
///
/// A large D cancels nearly all of Q, so these small matrices are computed in extended precision.
std::optional<CompletedSquare> completeSquare(const Matrix& Q, const Matrix& R, const Matrix& D);

}  // namespace RGADI::Details
