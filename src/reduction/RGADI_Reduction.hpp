#pragma once

#include "RGADI_MatrixEquation.hpp"
#include "RGADI_ReducedSystem.hpp"
#include "RGADI_ReductionMethod.hpp"

namespace RGADI::Details {

/// The "Reduction" list, validated.
struct ReductionOptions {
  int order = 0;
  double errorBound = 0;
  int frequencySamples = 0;
};

struct Reduction {
  ReducedSystem system;
  Block left, right;
  /// The factors of the Gramians.
  Block controllability, observability;
  FrequencyResponse response;
};

/// Collective: solves the method's two equations, projects the system by the square-root method,
/// and tests the bound on the transfer function. It fills the report.
Reduction reduce(const Context& context, const ReductionMethod& method,
                 const ReductionOptions& wanted, const ModelSource& source);

}  // namespace RGADI::Details
