#pragma once

#include <deque>

#include "RGADI_Block.hpp"
#include "RGADI_Step.hpp"

namespace RGADI::Details {

/// An approximate eigenvalue that the residual still holds. Of a conjugate pair, the upper one.
struct RitzValue {
  Complex value;
  double weight;  ///< Its share of ||W||^2.
  double error;   ///< The norm of its eigenvalue equation's residual.
};
using RitzModel = std::vector<RitzValue>;

struct RitzModels {
  /// Of the loop as it is.
  RitzModel now;
  /// Of the loop under the feedback that is still to come, at which RADI's shifts belong. An
  /// integrator is at 0 now, where a shift gains nothing. Empty if that feedback is too weak to
  /// matter.
  RitzModel closed;
};

/// The last few blocks N V, from which the steps' own relation gives Ritz values without another
/// product with M. Its memory does not grow.
class RitzWindow {
 public:
  RitzWindow(const Block& W, bool quadratic);

  /// Collective. W is the residual factor after the step.
  void push(const Step& step, const Block& NV, const Block& W);
  RitzModels models(const Matrix& gramOfW) const;
  int columns() const { return static_cast<int>(places_.size()); }

 private:
  bool quadratic_;
  Block ring_;
  int next_ = 0, filled_ = 0;
  std::deque<Step> steps_;
  std::deque<int> places_;  ///< The column of the ring for each column of the steps.
  Matrix gram_, timesW_;    ///< ring^T ring and ring^T W
};

}  // namespace RGADI::Details
