#pragma once

#include "RGADI_ReducedSystem.hpp"
#include "RGADI_ShiftedSolves.hpp"
#include "RGADI_SquareRoot.hpp"

namespace RGADI::Details {

/// Values of G(s) = C (s E - A)^-1 B at the points where a reduced system would err most. All of it
/// is collective.
class TransferSamples {
 public:
  /// Takes s = 0, and the smallest shifts that are factored. That covers the well damped modes.
  TransferSamples(const Operands& operands, ShiftedSolves& solves);

  /// Adds the peak on the imaginary axis for each of these eigenvalues, or mirror images of them,
  /// that is lightly damped and has no sample yet. Each costs a factorization. Returns false if the
  /// user asks to stop.
  bool addResonances(const std::vector<Complex>& eigenvalues, Observer& observer);

  /// The largest ||G(s) - small(s)||.
  double largestError(const SmallSystem& small) const;
  /// Empty, or why a sample could not be taken.
  const std::string& failure() const { return failure_; }
  /// Whether every value is within the rounding errors of its own terms.
  bool areZero() const;

 private:
  struct Sample {
    Complex point;
    Matrix value;
    bool isZero;
  };
  void add(Complex point);

  const Operands& operands_;
  ShiftedSolves& solves_;
  std::vector<Sample> samples_;
  std::string failure_;
};

/// Collective: G and its reduced form on the imaginary axis, at frequencies spread evenly in the
/// logarithm over the reduced system's poles and a decade beyond.
FrequencyResponse compareResponses(Observer& observer, const Operands& operands,
                                   ShiftedSolves& solves, const SmallSystem& reduced, int samples);

}  // namespace RGADI::Details
