#pragma once

#include "RGADI_Watchdog.hpp"

namespace RGADI::Details {

/// The loop of ADI, R-GADI and RADI. It ends for trouble that the watchdog finds, or when a derived
/// rule is met. All of it is collective.
class StoppingRule {
 public:
  StoppingRule(const Iterate& X, ShiftSource& source) : shifts(source), watchdog_(X, source) {}
  virtual ~StoppingRule() = default;

  /// After a failed step, the iterate is that of the last good one.
  void iterate() try {
    do {
      shifts.step();
      trouble_ = watchdog_.inspect();
      record();
    } while (!trouble_ && !isMet());
  } catch (const FailedStep& failure) {
    trouble_ = watchdog_.explain(failure);
  }

  const std::optional<Trouble>& trouble() const { return trouble_; }

 protected:
  /// Sees every step, trouble or not.
  virtual void record() {}
  virtual bool isMet() = 0;

  ShiftSource& shifts;

 private:
  Watchdog watchdog_;
  std::optional<Trouble> trouble_;
};

}  // namespace RGADI::Details
