#pragma once

#include <optional>
#include <vector>

#include "RGADI_FrontalFactors.hpp"
#include "RGADI_Multifrontal.hpp"

namespace RGADI::Details::Frontal {

/// One rank's analysis. Its unknowns are its interior rows and then the interface rows of all
/// ranks, both in elimination order.
struct Substructure {
  const Comm* comm = nullptr;
  FactorCost cost;
  /// The order of the interior.
  std::shared_ptr<const EliminationTree> tree;
  /// The unknown of each local row.
  std::vector<int> unknown;
  /// The interior columns. The updates of their roots are this rank's elements of the interface.
  FrontalMatrix interior;
  /// The Schur complement, the same on all ranks.
  FrontalMatrix interface;
  /// Where the values of each rank's elements start, and where the last ones end.
  std::vector<std::size_t> elementStart;
};

/// That of the pencil ((A + A^T) / 2, I), with a diagonal that is smaller by what rounding may add
/// to it in a factorization.
Substructure symmetricPartOf(Substructure analysis);

/// Empty on all ranks if the interface is too big. `tree` is null, or that of the same pattern.
/// Collective.
std::optional<Substructure> analyzeSubstructure(const Comm& comm, const PencilRows& rows,
                                                int threads,
                                                std::shared_ptr<const EliminationTree> tree);

}  // namespace RGADI::Details::Frontal
