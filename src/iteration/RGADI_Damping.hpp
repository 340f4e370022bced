#pragma once

#include "RGADI_Step.hpp"

namespace RGADI::Details {

/// All that omega changes. A GADI step goes the share theta = 1 - omega / 2 of the way of an ADI
/// step, and stays in the span of the ADI basis V. After k steps, with the ADI residual factor W,
///
///   X = V (Y (x) I) V^T,    residual = [N V, W] (Gamma (x) I) [N V, W]^T,
///
/// for small positive semi-definite Y and Gamma that depend on the shifts alone.
class Damping {
 public:
  explicit Damping(double omega) : theta_(1 - omega / 2) {}

  /// A conjugate pair is damped as one step.
  void advance(Complex shift);

  /// c with X = (V c) (V c)^T, for blocks of p columns.
  Matrix solutionFactor(int p) const;
  /// c with residual = ([N V, W] c) ([N V, W] c)^T.
  Matrix residualFactor(int p) const;
  /// The coordinates of [N V, W], from the R of [first W, N V].
  Matrix coordinates(const Matrix& triangle, int p) const;
  double residualNorm(const Matrix& coordinates, int p) const;

 private:
  std::vector<Matrix> solutionMaps(const Step& step) const;
  void advanceMatrices(const Step& step);
  bool hasOneShift() const { return !binomial_.empty(); }
  Matrix Y() const;
  Matrix gamma() const;

  double theta_;
  std::vector<Step> steps_;
  /// While there is one real shift, the probabilities of a Binomial(k, theta) variable give Y and
  /// Gamma.
  std::vector<double> binomial_{1};
  Matrix J_{1, 0}, Y_, gamma_;
};

}  // namespace RGADI::Details
