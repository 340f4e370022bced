#pragma once

#include "RGADI_Compression.hpp"
#include "RGADI_Context.hpp"
#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// M X N^T + N X M^T - N X B B^T X N^T + W W^T = 0, the one form that the methods see. Q and R are
/// inside W and B, and B is absent in a Lyapunov equation. The feedback is G = N X B.
struct MatrixEquation {
  Pencil pencil;
  Block W, B;
  /// The 2-norm of the constant term, or 1 if there is none.
  double constantNorm = 1;
  /// Diagonals S and T, absent unless the equation was balanced. The user's X is S X S, and the
  /// user's residual T^-1 (residual) T^-1.
  Block solutionScale = {}, residualScale = {};
  /// V, if the constant term is the indefinite W W^T - V V^T. The verdict knows of it, and the
  /// methods do not.
  Block negativeW = {};
  double usersConstantNorm = 1;

  bool hasConstantTerm() const { return !W.empty() || !negativeW.empty(); }
  SignedFactor constantTerm() const { return SignedFactor::difference(W, negativeW); }

  Block feedbackOf(const SignedFactor& X) const {
    return pencil.applyN(X.U * (Matrix::diagonal(X.signs) * transposeTimes(X.U, B)));
  }
};

struct Solution {
  Ending ending;
  /// The default, X = 0, has the residual 1.
  SignedFactor X;
  double residual = 1;
  Block G;
  std::string extraction;
  bool isOrdered = false;  ///< Whether the columns are known to come in the order of their weight.
  bool isDense = false;    ///< Whether it came from a dense solve.
  /// R2-ADI's iterate left right^T.
  Block left, right;
  /// Set at the very end, when `residual` becomes the user's: those of the balanced equation. The
  /// error is infinite unless it was estimated.
  double balancedResidual = 1, balancedError = std::numeric_limits<double>::infinity();

  static Solution none(const Ending& ending) {
    Solution solution;
    solution.ending = ending;
    return solution;
  }
  bool converged() const { return ending.status == Status::Converged; }
};

}  // namespace RGADI::Details
