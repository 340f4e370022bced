#pragma once

#include <optional>

#include "RGADI_Halo.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

// The two causes of an A that is far from symmetric, and a cure for each: convection, and rows that
// were scaled, as by the inverse of a lumped mass matrix. All but addUpwinding is collective.

/// The mean over the rows of the skew part's magnitudes over the diagonal: a cell Peclet number.
double meanPeclet(const Comm& comm, const PencilRows& rows);

/// Adds diffusion to each coupling whose skew part far outweighs its symmetric part.
void addUpwinding(PencilRows& rows);

struct ScaledRows {
  std::vector<double> scale;
  /// (diag(scale) A, diag(scale) E)
  PencilRows rows;
};

/// Nothing unless a scaling of the rows removes most of the skew part.
std::optional<ScaledRows> symmetrizedByScaling(const Comm& comm, const PencilRows& rows,
                                               const Halo& halo);

}  // namespace RGADI::Details
