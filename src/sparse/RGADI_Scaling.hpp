#pragma once

#include <cmath>

#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// For the local rows: the scaled pencil is diag(equations) (A, E) diag(states).
struct Scales {
  std::vector<double> equations, states;
};

inline double nearestPowerOfTwo(double value) { return std::exp2(std::round(std::log2(value))); }

/// Collective.
PencilRows scaledPencil(const Comm& comm, PencilRows rows, const Scales& scales);

/// Collective: powers of two that bring the largest entry of A in each of the listed rows and
/// columns near `size`, after Ruiz. The other scales are 1.
Scales equilibratingScales(const Comm& comm, const PencilRows& rows, const std::vector<int>& lines,
                           double size);

}  // namespace RGADI::Details
