#pragma once

#include <complex>
#include <cstddef>
#include <memory>

#include "RGADI_Collective.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

namespace Frontal {
struct Substructure;
}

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

/// A guess from the widths of breadth-first levels, in O(nnz) and without an ordering. It is meant
/// for meshes and bands, and is too high for graphs like trees. On several ranks it sees each
/// rank's rows alone, so it is rough unless the interface is small. Collective.
FactorCost estimateFactorCost(const Comm& comm, const PencilRows& rows);

/// A sparse direct solver for the matrices A - shift E, with one analysis for all shifts.
///
/// A symmetric pencil is factored as L D L^T without conjugation or pivoting, any other as L D U
/// with row exchanges inside a supernode only, so the caller must check a residual. Each rank
/// eliminates its interior rows; all ranks factor the Schur complement on the rest.
class Multifrontal {
 public:
  /// The collective analysis. It copies what it needs of the rows; comm must outlive all factors.
  Multifrontal(const Comm& comm, const PencilRows& rows);

  FactorCost cost() const;

  class Factors {
   public:
    virtual ~Factors() = default;
    /// Solves (A - shift E) x = b, or its plain transpose, for the local rows of a real
    /// column-major b. xImaginary is null if and only if the shift is real. Collective.
    virtual void solve(bool transposed, int columns, const double* b, std::size_t bStride,
                       double* xReal, double* xImaginary, std::size_t xStride) const = 0;

    /// For a symmetric pencil and a real shift: whether A - shift E is. Collective.
    virtual bool isNegativeDefinite() const = 0;
  };

  /// Collective. The factors may outlive this object. Throws a Breakdown on all ranks if a pivot is
  /// zero or not finite, if memory runs out, or if cost().usable is false.
  std::unique_ptr<Factors> factor(std::complex<double> shift) const;

  /// Collective: true only if (A + A^T) / 2 + rate I is negative definite, by the signs of the
  /// pivots of its factorization.
  bool isDissipative(double rate) const;

 private:
  /// Null if the solver is not usable.
  std::shared_ptr<const Frontal::Substructure> analysis_;
};

}  // namespace RGADI::Details
