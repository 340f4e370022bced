#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>

#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// The price of one real factorization. Identical on all ranks.
struct FactorCost {
  /// False if the interface between the ranks is too big to be factored on each of them.
  bool usable = true;
  /// On the busiest rank, the redundant work on the interface included.
  double flops = 0;
  /// Stored scalars on the fullest rank, L and U together.
  double entries = 0;
  /// The redundant part of the flops.
  double interfaceFlops = 0;
  /// The entries that fronts hand to their parents, on the busiest rank. A guess leaves them at 0.
  double updates = 0;
};

/// A direct solver for the matrices A - shift E, real and complex, with one analysis for all
/// shifts. It copies what it needs of the rows, and its communicator must outlive all factors. All
/// of it is collective.
class PencilSolver {
 public:
  virtual ~PencilSolver() = default;

  class Factors {
   public:
    virtual ~Factors() = default;
    /// Solves (A - shift E) x = b, or its plain transpose, for the local rows of a real
    /// column-major b. xImaginary is null if and only if the shift is real.
    virtual void solve(bool transposed, int columns, const double* b, std::size_t bStride,
                       double* xReal, double* xImaginary, std::size_t xStride) const = 0;
    /// For a symmetric pencil and a real shift: whether A - shift E is.
    virtual bool isNegativeDefinite() const = 0;
  };

  /// The factors may outlive this object. Throws a Breakdown on all ranks if it fails.
  virtual std::unique_ptr<Factors> factor(std::complex<double> shift) const = 0;
  /// For other values on the same pattern, without a new ordering.
  virtual std::unique_ptr<PencilSolver> withValues(const PencilRows& rows) const = 0;
  /// If the analysis has shown it.
  virtual std::optional<FactorCost> knownCost() const = 0;
  /// True only if (A + A^T) / 2 + rate I is negative definite, by the signs of the pivots of its
  /// factorization.
  virtual bool isDissipative(double rate) const = 0;
};

/// A solver by its name, and the rows without values that it has analyzed.
struct KnownAnalysis {
  std::string name;
  std::shared_ptr<const PencilSolver> solver;
  PencilRows pattern;
};

/// The share of a diagonal entry that such a proof leaves to the rounding of its factorization.
constexpr double diagonalRounding = 1e-12;

/// What an Amesos2 solver may offer beside its usual phases: one analysis for all shifts of a
/// pencil, and complex shifts.
class PencilExtension {
 public:
  virtual ~PencilExtension() = default;
  /// Collective, and with the solver's parameters.
  virtual std::unique_ptr<PencilSolver> analyzePencil(const Comm& comm,
                                                      const PencilRows& rows) const = 0;
};

}  // namespace RGADI::Details
