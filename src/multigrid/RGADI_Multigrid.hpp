#pragma once

#include "RGADI_PencilRows.hpp"

#include <complex>
#include <memory>

namespace RGADI::Details {

/// A panel has 1, 2 or this many columns.
constexpr int widestPanel = 4;

/// S = shift E - A and a V-cycle for it. Vectors are panels, stored row after row;
/// for a complex shift each entry is two doubles. All of it is collective.
class Cycle {
 public:
  virtual ~Cycle() = default;

  /// y = S x
  virtual void multiply(const double* x, double* y, int width) = 0;
  /// x is about S^-1 b. For a symmetric positive definite S, so is this map.
  virtual void precondition(const double* b, double* x, int width) = 0;

  /// For a symmetric real S and one column: the sum of the levels' corrections, which is a weaker
  /// preconditioner. Whether it is positive definite can be told without knowing that of S.
  virtual void addLevels(const double* b, double* x) = 0;
  virtual bool sumOfLevelsIsDefinite(const Comm& comm) const = 0;
};

/// Collective: whether the diagonals are those of diffusion, with E positive and A mostly negative.
bool suitsMultigrid(const Comm& comm, const PencilRows& rows);

/// Algebraic multigrid for all shifts of one pencil. Without MueLu it has one level. All of it is
/// collective.
class Multigrid {
 public:
  /// The arguments must outlive this object.
  Multigrid(const Comm& comm, const PencilRows& rows);
  ~Multigrid();
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;

  int levels() const;

  /// Valid until the next call, since the shifts share their memory. A change of shift costs about
  /// one cycle. Throws a Breakdown if the coarsest level is singular.
  Cycle& cycleFor(std::complex<double> shift, bool transposed);

  /// Frees the memory that cycleFor took.
  void freeCycles();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace RGADI::Details
