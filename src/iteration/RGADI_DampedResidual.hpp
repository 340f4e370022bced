#pragma once

#include "RGADI_Basis.hpp"
#include "RGADI_Damping.hpp"

namespace RGADI::Details {

/// The residual norm of a damped iterate. Its cost grows with the square of the steps, so late in a
/// long run the last rate stands in for it, until it comes near the target.
class DampedResidual {
 public:
  DampedResidual(double first, double target) : norm_(first), target_(target) {}

  /// Collective: after each step with blocks of p columns.
  void update(const Damping& damping, Basis& basis, int p);
  double norm() const { return norm_; }

 private:
  double norm_, target_, rate_ = 1;
  int steps_ = 0, stepsSinceExact_ = 0;
};

}  // namespace RGADI::Details
