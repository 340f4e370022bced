#pragma once

#include "RGADI_Watchdog.hpp"

namespace RGADI::Details {

/// Ends the loop of a method: for trouble that the watchdog finds, or when a derived rule is met.
/// All of it is collective.
class StoppingRule {
 public:
  StoppingRule(const Iterate& X, const ShiftSource& shifts) : watchdog_(X, shifts) {}
  virtual ~StoppingRule() = default;

  /// After each step.
  bool stops() {
    trouble_ = watchdog_.inspect();
    record();
    return trouble_ || isMet();
  }
  /// The iterate stays that of the last good step.
  void stopAt(const FailedStep& failure) { trouble_ = watchdog_.explain(failure); }
  const std::optional<Trouble>& trouble() const { return trouble_; }

 protected:
  /// Sees every step, trouble or not.
  virtual void record() {}
  virtual bool isMet() = 0;

 private:
  Watchdog watchdog_;
  std::optional<Trouble> trouble_;
};

}  // namespace RGADI::Details
