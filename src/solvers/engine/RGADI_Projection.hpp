#pragma once

#include "RGADI_DenseEquations.hpp"
#include "RGADI_Residual.hpp"

namespace RGADI::Details {

/// A factor V c with its columns in the order of their weight.
struct Extraction {
  Matrix c;
  ResidualForm form;  ///< Of V c.
  double residual;    ///< Its norm, as far as the form holds.
};

/// The same iterate as V c, with orthogonal columns in N V c. `basis` is the form of V.
Extraction ordered(const ResidualForm& basis, const Matrix& c);

/// Galerkin projection: the X in the span of V whose residual is orthogonal to N V. There is none
/// if the projected matrix is unstable, as it may be where M + M^T is indefinite.
std::optional<Extraction> project(const ResidualForm& basis, double target);

/// F with X = F F^T, for a dense solution: the first of several whose residual is within `enough`,
/// or else the best.
Matrix factorOfSolution(const DenseEquation& equation, const Matrix& X, double enough);

/// Says when a projection is worth its cost. The logarithm of its residual stays close to a fixed
/// multiple of that of the plain iterate, so one try predicts the step at which the next succeeds.
class ProjectionSchedule {
 public:
  /// All residuals here are relative to the first.
  /// A step adds `columns` columns for the work `step`.
  ProjectionSchedule(Options::Projection mode, double target, bool symmetric, int columns,
                     double step);

  bool isDue(double residual, double work, int columns) const;
  /// `projected` is absent if the projection failed.
  void record(double residual, std::optional<double> projected, double work);
  /// The plain residual at which a projection is expected to meet the target.
  double aim() const;
  void giveUp() { mode_ = Options::Projection::Never; }
  bool isActive() const { return mode_ != Options::Projection::Never; }

 private:
  Options::Projection mode_;
  double target_, power_, workAtLastTry_ = 0, residualAtLastTry_ = 1;
  int failures_ = 0;
};

}  // namespace RGADI::Details
