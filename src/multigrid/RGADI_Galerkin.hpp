#pragma once

#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// Collective: (P^T A P, P^T E P), of which this rank gets `coarseRows` rows. The columns in each
/// row of P ascend.
PencilRows galerkinProduct(const Comm& comm, const PencilRows& fine, const MatrixRows& P,
                           int coarseRows);

}  // namespace RGADI::Details
