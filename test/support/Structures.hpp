#pragma once

#include <algorithm>

#include "DenseSystems.hpp"

// Small second-order systems, and their first-order forms written out densely.
namespace RGADI::Testing {

struct DenseStructure {
  Matrix M, D, K, B, C, velocityOutput;

  int order() const { return M.rows(); }

  DenseSystem firstOrder() const {
    const int n = order();
    DenseSystem system;
    system.A = Matrix(2 * n, 2 * n);
    system.A.setBlock(0, n, Matrix::identity(n));
    system.A.setBlock(n, 0, -1 * K);
    if (!D.empty()) system.A.setBlock(n, n, -1 * D);
    system.E = blockDiagonal(Matrix::identity(n), M);
    system.B = Matrix(2 * n, B.columns());
    system.B.setBlock(n, 0, B);
    system.C = Matrix(std::max(C.rows(), velocityOutput.rows()), 2 * n);
    if (!C.empty()) system.C.setBlock(0, 0, C);
    if (!velocityOutput.empty()) system.C.setBlock(0, n, velocityOutput);
    return system;
  }
};

/// Two inputs and three outputs. D and K are not symmetric, and each matrix has a pattern of its
/// own, so that no exchanged or transposed block goes unnoticed.
inline DenseStructure gyroscopicChain(int order) {
  Random random(7);
  DenseStructure chain{banded(order, {0.25, 1.5, 0.25}), banded(order, {0.2, 0, 1, 0, -0.3}),
                       banded(order, {-2, 5, -1.9}),     random.matrix(order, 2),
                       random.matrix(3, order),          random.matrix(3, order)};
  for (int i = 0; i < order; ++i) chain.M(i, i) += random.uniform(0, 1);
  return chain;
}

/// The Hankel singular values, largest first, from the Gramians of the matrix sign function.
inline std::vector<double> referenceHankelValues(const DenseSystem& system) {
  const Matrix P = referenceSolution(system.dual().withoutInputs()),
               Q = referenceSolution(system.withoutInputs());
  std::vector<double> values;
  for (const Complex value : Details::eigen(P * system.E.transposed() * Q * system.E, false).values)
    values.push_back(std::sqrt(std::abs(value)));
  std::sort(values.rbegin(), values.rend());
  return values;
}

}  // namespace RGADI::Testing
