#include "RGADI_ShiftSource.hpp"

#include "RGADI_AutomaticShifts.hpp"

namespace RGADI::Details {
namespace {

/// A shift that failed may have hit an unstable eigenvalue. This step aside is far enough for a
/// well conditioned system, and no round number, which the next eigenvalue might be.
constexpr double sideStep = 0.17;

class ShiftsInTurn : public ShiftSource {
 public:
  ShiftsInTurn(Iterate& iterate, std::vector<Complex> values)
      : ShiftSource(iterate), values_(std::move(values)) {}
  int period() const override { return static_cast<int>(values_.size()); }

 private:
  Complex next() override { return values_[X.steps() % period()]; }

  std::vector<Complex> values_;
};

}  // namespace

Increment ShiftSource::nextIncrement() {
  Complex shift = next();
  for (bool mayMove = period() == 0;; mayMove = false) {
    try {
      return X.incrementAt(shift);
    } catch (const Breakdown& failure) {
      if (!mayMove) throw FailedStep(failure, shift);
      shift += sideStep * std::abs(shift);
    }
  }
}

Increment ShiftSource::step() {
  const int factorizations = X.pencil.solves().factorizations();
  Increment increment = nextIncrement();
  X.add(increment);
  work_.count(X, X.pencil.solves().factorizations() > factorizations);
  ritz_.observe(increment);
  return increment;
}

std::unique_ptr<ShiftSource> makeShiftSource(Iterate& X, std::vector<Complex> values) {
  if (values.empty()) return std::make_unique<AutomaticShifts>(X);
  return std::make_unique<ShiftsInTurn>(X, std::move(values));
}

}  // namespace RGADI::Details
