#pragma once

#include "RGADI_AutomaticShifts.hpp"
#include "RGADI_Basis.hpp"
#include "RGADI_Damping.hpp"
#include "RGADI_Watchdog.hpp"

namespace RGADI::Details {

struct IterationSetup {
  /// If present, the steps also accumulate G = N X B.
  Block B;
  /// Whether G acts on the loop at once: RADI, and not ADI.
  bool quadratic = false;
  bool keepBasis = true;
  double omega = 0;
  /// Used in turn; if there are none, they adapt.
  std::vector<Complex> shifts;
  /// The norm that the residual is to reach.
  double target = 0;
  /// The relative tolerance of a solve, given target / ||W||^2.
  std::function<double(double)> solveTolerance = relaxedTolerance;

  /// A solve's residual s adds about ||s|| ||W|| to the true residual, so the tolerance may grow as
  /// the residual falls (Kuerschner and Freitag).
  static double relaxedTolerance(double reduction) { return 0.04 * reduction; }
};

/// The expensive part of every low-rank method: one shifted solve a step, which extends the basis V
/// and updates the residual factor W. All of it is collective.
class Iteration {
 public:
  Iteration(const Pencil& pencil, const Block& W, IterationSetup setup);

  /// One step. After trouble, the state is that of the last good step.
  std::optional<Trouble> advance();
  /// Plan the shifts for this residual, since a projection will gain the rest.
  void aimAt(double residual) { aim_ = residual; }

  /// The norm of the iterate's residual, from the recurrence.
  double residual() const { return residual_; }
  int steps() const { return static_cast<int>(usedShifts_.size()); }
  Complex lastShift() const { return usedShifts_.back(); }
  /// Counted so far, in the units of BackendCosts.
  double work() const { return work_; }
  /// What rounding is likely to add to that norm.
  double rounding() const;
  const Block& feedback() const { return G_; }
  Basis& basis() { return basis_; }

  /// c such that the iterate is (V c) (V c)^T, unless c is the identity.
  std::optional<Matrix> dampedCoefficients() const;
  Block iterate() const;
  /// A factor of the iterate's residual.
  Block residualFactor();

 private:
  ShiftCosts costs() const;
  Complex nextShift();
  void step(Complex shift);
  void updateDampedResidual();
  std::optional<Trouble> diagnose();

  IterationSetup setup_;
  Pencil pencil_;
  Block W_, G_;
  Matrix gramOfW_;
  double firstResidual_, undampedResidual_, residual_, aim_;
  Basis basis_;
  std::optional<Damping> damping_;
  double dampedRate_ = 1;
  int stepAtExactResidual_ = 0;
  RitzWindow window_;
  RitzModel model_;
  Watchdog watchdog_;
  std::vector<Complex> usedShifts_;
  std::size_t cycleLength_ = 0;
  int frozenSteps_ = 0, stepsOnModel_ = 0;
  double traceOfNXN_ = 0, change_ = 1, work_ = 0, workAtFactorization_ = 0;
};

}  // namespace RGADI::Details
