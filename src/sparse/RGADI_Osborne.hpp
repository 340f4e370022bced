#pragma once

#include <optional>

#include "RGADI_PencilRows.hpp"
#include "RGADI_Scaling.hpp"

namespace RGADI::Details {

/// The sizes of what enters and leaves each local state from outside.
struct Ports {
  /// The norms of the rows of B, and of the columns of C.
  std::vector<double> input, output;
  bool hasInputs = false, hasOutputs = false;
  /// Whether ||B|| ||C|| is a rate of the system, as in a Riccati equation.
  bool actOnTheLoop = false;
};

struct ScalingWishes {
  /// Scale even if the units are nearly right.
  bool always = false;
  bool keepSymmetry = false;
};

/// Collective: powers of two that give E a diagonal near 1, and with which no coupling is much
/// larger than the rates of its two states. Nothing if the pencil is nearly so already.
///
/// This is Osborne's method with two changes. A coupling is shrunk only down to its natural size,
/// so there is an optimum even if A is reducible. And states whose couplings are of that size
/// already move as one group, so a mesh keeps its own units.
std::optional<Scales> osborneScales(const Comm& comm, const PencilRows& rows, const Ports& ports,
                                    ScalingWishes wishes);

}  // namespace RGADI::Details
