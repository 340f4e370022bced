#pragma once

#include "RGADI_Context.hpp"
#include "RGADI_ShiftedSolves.hpp"
#include "RGADI_SplitSystem.hpp"

namespace RGADI::Details {

/// GADI for A x = b. The paper's two half steps are, as one,
///
///   x <- x + (2 - omega) alpha (alpha + N)^-1 (alpha + M)^-1 (b - A x).
class Splitting {
 public:
  /// Collective, as are all that follow. The arguments must outlive this object.
  Splitting(const Context& context, const SplitSystem& system, int columns);

  /// Goes on from `best`, whose relative residual is in the report, and keeps both up to date.
  Termination iterate(const Block& b, const Block& best);
  /// With an indefinite symmetric part, only a large enough alpha converges.
  void raiseAlpha();
  /// Puts the back ends and their work into the report.
  void reportWork() const;
  /// A fixed number of steps from 0, which is a linear function of b.
  Block sweep(const Block& b, int steps);
  double alpha() const { return alpha_; }

 private:
  Block residual(const Block& b, const Block& x) const;
  Block correction(const Block& residual, double tolerance);

  Context context_;
  const SplitSystem& system_;
  ShiftedSolves solvesM_, solvesN_;
  double alpha_;
};

}  // namespace RGADI::Details
