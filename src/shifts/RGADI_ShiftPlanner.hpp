#pragma once

#include "RGADI_CostModel.hpp"
#include "RGADI_RitzWindow.hpp"

namespace RGADI::Details {

struct ShiftQuestion {
  RitzModel model;
  std::vector<Complex> factored;  ///< Shifts that cost no factorization.
  StepCosts costs;
  double reduction = 1;  ///< What the residual has yet to be multiplied by.
  bool allowComplex = true, allowNew = true;
};

/// What a step with this shift, and its conjugate, multiplies the weight of an eigenvalue by.
double stepFactor(const RitzValue& ritz, Complex shift);

/// The shift to use next. It plays the rest of the iteration through on the Ritz values, with the
/// factored shifts alone and with each of a few new ones, and takes the least work.
Complex planShift(const ShiftQuestion& question);

}  // namespace RGADI::Details
