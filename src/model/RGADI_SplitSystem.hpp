#pragma once

#include "RGADI_System.hpp"

namespace RGADI::Details {

/// A = M + N for a linear system. Since shifted solves subtract the shift, the two parts are held
/// as -sign M and -sign N, where the sign makes the diagonal of A positive on average.
struct SplitSystem {
  std::unique_ptr<System> A, negatedM, negatedN;
  double sign = 1;
};

}  // namespace RGADI::Details
