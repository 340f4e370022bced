#pragma once

#include <optional>

#include "RGADI_Options.hpp"

namespace RGADI::Details {

/// Says when a projection is worth its cost. The logarithm of its residual stays close to a fixed
/// multiple of that of the plain iterate, so one try predicts the step at which the next succeeds.
class ProjectionSchedule {
 public:
  /// All residuals here are relative to the first. A step adds `columns` columns for the work
  /// `step`.
  ProjectionSchedule(Options::Projection mode, double target, bool symmetric, int columns,
                     double step);

  bool isDue(double residual, double work, int columns) const;
  /// `projected` is absent if the projection failed.
  void record(double residual, std::optional<double> projected, double work);
  /// The plain residual at which a projection is expected to meet the target.
  double aim() const;

 private:
  double residualThatSuffices(double power) const;

  Options::Projection mode_;
  double target_, power_, workAtLastTry_ = 0, residualAtLastTry_ = 1;
  int failures_ = 0;
};

}  // namespace RGADI::Details
