#pragma once

#include <optional>

#include "RGADI_Halo.hpp"
#include "RGADI_PencilRows.hpp"
#include "RGADI_Scaling.hpp"

namespace RGADI::Details {

/// The sizes of what enters and leaves each local state from outside.
struct Ports {
  /// The norms of the rows of B, and of the columns of C. Both are empty if either is missing.
  std::vector<double> input, output;
  /// Whether ||B|| ||C|| is a rate of the system, as in a Riccati equation.
  bool actOnTheLoop = false;
};

/// Collective: powers of two that give E a diagonal near 1, and with which as much enters each
/// state as leaves it, after Osborne. Nothing if the pencil is nearly balanced as it is.
std::optional<Scales> balancingScales(const Comm& comm, const PencilRows& rows, const Ports& ports,
                                      bool keepSymmetry);

}  // namespace RGADI::Details
