#pragma once

#include "RGADI_ReducedSystem.hpp"
#include "RGADI_Transformation.hpp"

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
  /// ||Zo|| ||E Zc|| over the largest Hankel singular value: 1 for balanced states.
  double imbalance = 1;
};

/// Collective: balanced truncation by the square-root method. It fills the report.
Reduction reduceBySquareRoot(const Context& context, const ReductionOptions& wanted, Model model);

}  // namespace RGADI::Details
