#pragma once

#include "RGADI_RitzTracker.hpp"
#include "RGADI_WorkMeter.hpp"

namespace RGADI::Details {

/// Gives the shifts of one iterate, which must outlive it. All of it is collective.
class ShiftSource {
 public:
  explicit ShiftSource(Iterate& iterate)
      : X(iterate), aim_(iterate.setup().target), ritz_(iterate) {}
  virtual ~ShiftSource() = default;

  /// Takes one step of the iterate with the next shift, or with one beside it if that fails. Throws
  /// FailedStep, and then leaves the iterate as it was.
  Increment step();
  /// Plan for this residual, since an extraction will gain the rest.
  void aimAt(double residual) { aim_ = residual; }

  const RitzTracker& ritz() const { return ritz_; }
  const WorkMeter& work() const { return work_; }
  /// How many shifts take turns; 0 if they adapt.
  virtual int period() const { return 0; }

 protected:
  virtual Complex next() = 0;
  double aim() const { return aim_; }

  Iterate& X;

 private:
  Increment nextIncrement();

  double aim_;
  RitzTracker ritz_;
  WorkMeter work_;
};

/// The values in turn, or automatic shifts if there are none.
std::unique_ptr<ShiftSource> makeShiftSource(Iterate& X, std::vector<Complex> values);

}  // namespace RGADI::Details
