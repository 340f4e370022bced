#pragma once

#include "RGADI_Iterate.hpp"

namespace RGADI::Details {

/// Counts the work of an iterate's steps, in the units of the cost model.
class WorkMeter {
 public:
  /// `factored` says whether the last step made a factorization.
  void count(const Iterate& X, bool factored) {
    const StepCosts costs = X.costs();
    const bool complex = isComplex(X.shifts().back());
    if (factored) {
      total_ += complex ? costs.complexFactorization : costs.factorization;
      atFactorization_ = total_;
    }
    total_ += complex ? costs.complexStep : costs.step;
  }

  double total() const { return total_; }
  double sinceFactorization() const { return total_ - atFactorization_; }

 private:
  double total_ = 0, atFactorization_ = 0;
};

}  // namespace RGADI::Details
