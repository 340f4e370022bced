#pragma once

#include "RGADI_Gramians.hpp"
#include "RGADI_Reduction.hpp"
#include "RGADI_TransferFunction.hpp"

namespace RGADI::Details {

/// With neither an order nor a bound given, the bound is this fraction of the first singular value.
constexpr double defaultBound = 1e-4;

/// One truncation, with what was measured of it.
struct Trial {
  Reduction result;
  SmallSystem reduced;
  ReductionAssessment assessment;
  std::vector<std::string> warnings;
};

/// Chooses the order and finds its bound. The error is that of a large projection, which is
/// measured, plus that of truncating the projection, which the method bounds. All of it is
/// collective.
struct TestedTruncation {
  const Context& context;
  const ReductionMethod& method;
  const ReductionOptions& wanted;
  const Operands& operands;
  /// Null if the Gramians were not finished.
  TransferSamples* samples;

  /// Completes a trial that has its termination.
  void complete(Gramians& gramians, const Request& request, Trial& trial) const;

 private:
  double wantedBound(const std::vector<double>& values) const;
  int testedOrder(const std::vector<double>& values) const;
  int orderFor(const std::vector<double>& values, double bound) const;
  double measuredError(const SmallSystem& small, Termination& termination) const;
  void truncate(const BalancedProjection& projection, double residual, Trial& trial) const;
};

Teuchos::SerialDenseMatrix<int, double> exported(Matrix a);

}  // namespace RGADI::Details
