#pragma once

#include "RGADI_ShiftSource.hpp"

namespace RGADI::Details {

/// Shifts that adapt to the Ritz values of the residual, and are used again while that pays.
class AutomaticShifts : public ShiftSource {
 public:
  using ShiftSource::ShiftSource;

 private:
  Complex next() override;

  std::size_t cycleLength_ = 0;
};

}  // namespace RGADI::Details
