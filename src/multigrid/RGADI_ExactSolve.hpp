#pragma once

#include "RGADI_Lanes.hpp"
#include "RGADI_Multifrontal.hpp"

namespace RGADI::Details {

/// (shift E - A)^-1 on panels, by the multifrontal solver. All of it is collective.
template <class Scalar>
class ExactSolve {
 public:
  ExactSolve(const Multifrontal& solver, int rows, Scalar shift, bool transposed)
      : factors_(solver.factor(shift)), rows_(rows), transposed_(transposed) {}

  bool isPositiveDefinite() const { return factors_->isNegativeDefinite(); }

  /// b and x may be the same.
  void solve(const Scalar* b, Scalar* x, int width) const {
    // The solver takes real columns, so each part of b is one.
    const std::size_t columns = static_cast<std::size_t>(parts) * width, size = rows_ * columns;
    std::vector<double> work((1 + parts) * size + 1);
    double *right = work.data(), *real = right + size,
           *imaginary = parts == 2 ? real + size : nullptr;
    for (std::size_t i = 0; i < rows_; ++i)
      for (std::size_t j = 0; j < columns; ++j)
        right[j * rows_ + i] = -reinterpret_cast<const double*>(b)[i * columns + j];
    factors_->solve(transposed_, static_cast<int>(columns), right, rows_, real, imaginary, rows_);
    for (std::size_t i = 0; i < rows_; ++i)
      for (int j = 0; j < width; ++j) {
        const std::size_t k = rows_ * parts * j + i;
        if constexpr (parts == 1) {
          x[i * width + j] = real[k];
        } else {
          x[i * width + j] = {real[k] - imaginary[k + rows_], imaginary[k] + real[k + rows_]};
        }
      }
  }

 private:
  static constexpr int parts = doublesIn<Scalar>;

  std::unique_ptr<Multifrontal::Factors> factors_;
  std::size_t rows_;
  bool transposed_;
};

}  // namespace RGADI::Details
