#pragma once

#include "RGADI_Candidate.hpp"
#include "RGADI_NewtonState.hpp"
#include "RGADI_StoppingRule.hpp"

namespace RGADI::Details {

/// The stopping rule of Newton's method: how far each Lyapunov equation is solved, and when and
/// with what the method ends. All of it is collective.
class NewtonRule {
 public:
  class Inner;

  /// The state is the loop's, and must outlive this object.
  NewtonRule(const Task& task, NewtonState& state);

  bool goesOn() const { return !termination_; }
  /// The norm that the residual of the next Lyapunov equation is to reach.
  double innerTarget() const;
  /// Whether the inner iterate is the next Newton iterate. If not, the state was stabilized or the
  /// method is at its end.
  bool admits(const Inner& inner);
  /// After the state has moved by this length.
  void judge(const Iterate& inner, double length);
  Candidate conclude();

 private:
  double relative(double norm) const { return norm / equation_.working.unit; }
  double relativeInnerTarget() const;
  bool endsDuring(Iterate& inner);
  bool endsByProjection(Iterate& inner, double work);
  bool accepts(const Candidate& candidate, const Iterate& inner);
  std::optional<Termination> stabilize(const Mode& mode);
  std::optional<Termination> terminationAfterStep();
  Candidate measuredAt(const NewtonState& state) const;

  const Task& task_;
  const Context& context_;
  const Options& options_;
  const StandardEquation& equation_;
  NewtonState& state_;
  NewtonState best_;
  bool inexact_, maySolveDensely_;
  double rounding_ = 0;
  int stabilized_ = 0, stalls_ = 0;
  std::optional<Termination> termination_;
  std::optional<Candidate> finished_;
};

/// The stopping rule of one Lyapunov equation.
class NewtonRule::Inner : public StoppingRule {
 public:
  Inner(NewtonRule& outer, Iterate& X, ShiftSource& source)
      : StoppingRule(X, source), outer_(outer), X_(X) {}

 private:
  friend NewtonRule;
  bool isMet() override { return outer_.endsDuring(X_) || X_.residual() <= X_.setup().target; }

  NewtonRule& outer_;
  Iterate& X_;
};

}  // namespace RGADI::Details
