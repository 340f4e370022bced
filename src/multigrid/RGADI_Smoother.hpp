#pragma once

#include "RGADI_HostThreads.hpp"
#include "RGADI_SplitPattern.hpp"

#include <complex>

namespace RGADI::Details {

/// S = shift E - A on one level, and its smoother M = (P + L) P^-1 (P + U). For a symmetric real S
/// the pivots P are its diagonal, which is symmetric Gauss-Seidel, and keeps a cycle positive
/// definite. Otherwise they are those of an incomplete LU that changes the diagonal alone, and only
/// raises it. Vectors are panels. All but setShift is collective.
template <class Scalar>
class Smoother {
 public:
  explicit Smoother(const SplitPattern& pattern);

  void setShift(Scalar shift, bool transposed);

  /// On this rank. Then M is positive definite if S is symmetric, whether S is definite or not.
  bool hasPositivePivots() const {
    return std::all_of(inverse_.begin(), inverse_.end(), [](Scalar d) { return std::real(d) > 0; });
  }

  /// y = S x
  void multiply(const Scalar* x, Scalar* y, int width);
  /// x = M^-1 b
  void smoothFromZero(const Scalar* b, Scalar* x, int width);
  /// b - S x, straight after smoothFromZero. It is valid until the next call.
  const Scalar* residual(const Scalar* x, int width);
  /// x += M^-1 (b - S x)
  void smooth(const Scalar* b, Scalar* x, int width);

 private:
  void setValues(RowRange range, Scalar shift, bool transposed);
  void setPivots(RowRange range);
  /// edge_ = -O x
  void multiplyOutside(const Scalar* x, int width);
  void addEdge(Scalar* y, int width, double sign) const;

  const SplitPattern& pattern_;
  std::vector<Scalar> lower_, upper_, outside_, diagonal_;
  /// P^-1 and P - D
  std::vector<Scalar> inverse_, excess_;
  std::vector<Scalar> work_, halo_, edge_;
};

extern template class Smoother<double>;
extern template class Smoother<std::complex<double>>;

}  // namespace RGADI::Details
