#pragma once

#include "RGADI_NewtonState.hpp"
#include "RGADI_StoppingRule.hpp"

namespace RGADI::Details {

/// The stopping rule of Newton's method: how far each Lyapunov equation is solved, and when and
/// with what the method ends. All of it is collective.
class NewtonRule {
 public:
  class Inner;

  /// The state is the loop's, and must outlive this object.
  NewtonRule(const Context& context, const MatrixEquation& equation, NewtonState& state);

  bool goesOn() const { return !ending_; }
  /// The norm that the residual of the next Lyapunov equation is to reach.
  double innerTarget() const;
  /// Whether the inner iterate is the next Newton iterate. If not, the state was stabilized or the
  /// method is at its end.
  bool admits(const Inner& inner);
  /// After the state has moved by this length.
  void judge(const Iterate& inner, double length);
  Solution conclude();

 private:
  double relative(double norm) const { return norm / equation_.constantNorm; }
  double relativeInnerTarget() const;
  bool endsDuring(Iterate& inner);
  bool endsByProjection(Iterate& inner, double work);
  bool accepts(const Solution& solution, const Iterate& inner);
  std::optional<Ending> stabilize(const Mode& mode);
  std::optional<Ending> endingAfterStep();
  Solution certified(const NewtonState& state) const;

  const Context& context_;
  const Options& options_;
  const MatrixEquation& equation_;
  NewtonState& state_;
  NewtonState best_;
  bool inexact_, mayUseWholeSpace_;
  double rounding_ = 0;
  int stabilized_ = 0, stalls_ = 0;
  std::optional<Ending> ending_;
  std::optional<Solution> finished_;
};

/// The stopping rule of one Lyapunov equation.
class NewtonRule::Inner : public StoppingRule {
 public:
  Inner(NewtonRule& outer, Iterate& X, const ShiftSource& shifts)
      : StoppingRule(X, shifts), outer_(outer), X_(X), work_(shifts.work()) {}

 private:
  friend NewtonRule;
  bool isMet() override { return outer_.endsDuring(X_) || X_.residual() <= X_.setup().target; }

  NewtonRule& outer_;
  Iterate& X_;
  const WorkMeter& work_;
};

}  // namespace RGADI::Details
