#pragma once

#include <optional>

#include "RGADI_Compression.hpp"
#include "RGADI_Options.hpp"

namespace RGADI::Details {

/// M X N^T + N X M^T - N X B B^T X N^T + W W^T = 0, the one form that the methods see. Q and R are
/// inside W and B, and B is absent in a Lyapunov equation. The feedback is G = N X B.
struct MatrixEquation {
  Pencil pencil;
  Block W, B;
  /// ||W W^T||_2, or 1 if W is absent.
  double constantNorm = 1;

  Block feedbackOf(const SignedFactor& X) const {
    return pencil.applyN(X.U * (Matrix::diagonal(X.signs) * transposeTimes(X.U, B)));
  }
};

/// Why a method ends.
struct Ending {
  Status status = Status::MaximumIterations;
  std::string message;
};

struct Solution {
  Ending ending;
  /// The default, X = 0, has the residual 1.
  SignedFactor X;
  double residual = 1;
  Block G;
  std::string extraction;
  /// R2-ADI's iterate left right^T.
  Block left, right;

  static Solution none(const Ending& ending) {
    Solution solution;
    solution.ending = ending;
    return solution;
  }
  bool converged() const { return ending.status == Status::Converged; }
};

/// What every method works with.
struct Context {
  const Options& options;
  Observer& observer;
  Report& report;

  void recordIteration(double residual, const std::string& detail) const;
  void recordShift(Complex shift) const;
  /// Collective: an ending if the user asks to stop or the last iteration is done.
  std::optional<Ending> limitReached() const;
  Ending interrupted() const;
  Ending stagnated() const;
};

}  // namespace RGADI::Details
