#pragma once

#include "RGADI_ExactSolve.hpp"
#include "RGADI_SplitPattern.hpp"
#include "RGADI_Stiffness.hpp"

#include <optional>

namespace RGADI::Details {

/// The rows of nearly flat elements. Such an element ties its few unknowns together like a penalty,
/// with large couplings of both signs, and no smoothing of single rows loosens that. They are few
/// and far apart, so their part of the matrix is cheap to factor.
struct Slivers {
  /// Ascending local rows.
  std::vector<int> rows;
  Multifrontal solver;
};

/// Collective. Nothing if there are none whose factors have at most this many entries on a rank.
std::optional<Slivers> findSlivers(const Comm& comm, const PencilRows& pencil, const Stiffness& K,
                                   double mostEntries);

/// Block relaxation of the slivers' rows C for one shift, around a cycle. All of it is collective.
template <class Scalar>
class SliverRelaxation {
 public:
  SliverRelaxation(const Slivers& slivers, const SplitPattern& pattern, Scalar shift,
                   bool transposed);

  /// For a symmetric S: b - S d, where d = S_CC^-1 b_C. It is valid until the next call.
  const Scalar* before(const Scalar* b, int width);
  /// x += d, if there is one; then x_C += S_CC^-1 (b - S x)_C.
  void after(const Scalar* b, Scalar* x, int width);

  bool isPositiveDefinite() const { return exact_.isPositiveDefinite(); }
  /// x_C += S_CC^-1 b_C
  void addSolution(const Scalar* b, Scalar* x, int width);

 private:
  void gather(const Scalar* b, std::size_t width);
  void addCorrection(Scalar* x, std::size_t width);

  const std::vector<int>& rows_;
  const Halo& halo_;
  ExactSolve<Scalar> exact_;
  /// The rows C of S, with the halo's local numbers.
  IndexLists columns_;
  std::vector<Scalar> values_;
  std::vector<Scalar> correction_, work_, haloValues_;
};

extern template class SliverRelaxation<double>;
extern template class SliverRelaxation<Complex>;

}  // namespace RGADI::Details
