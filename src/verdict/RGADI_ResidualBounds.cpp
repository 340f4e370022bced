#include "RGADI_ResidualBounds.hpp"

#include <utility>

#include "RGADI_DenseForm.hpp"

namespace RGADI::Details {

namespace {

/// Ten steps are usual, and more than this cost as much as the exact norm.
constexpr int mostLanczosSteps = 40;
/// The exact norm takes work with the square of the columns, and the bounds in proportion to them.
constexpr int fewestColumnsToBound = 24;
constexpr int lanczosSeed = 8;

/// (M X N^T + N X M^T - G G^T + W W^T) x, in two passes over the factor.
Block residualTimes(const MatrixEquation& equation, const SignedFactor& X, const Block& G,
                    const Block& x) {
  const Pencil &pencil = equation.pencil, adjoint = pencil.adjoint();
  const Matrix inner = transposeTimes(X.U, sideBySide(adjoint.applyN(x), adjoint.applyM(x)));
  const Block both = X.U * inner.transposed().scaledColumns(X.signs).transposed();
  Block y = pencil.applyM(both.view(0, x.columns()));
  addScaled(y, 1, pencil.applyN(both.view(x.columns(), x.columns())));
  y.addProduct(equation.W, transposeTimes(equation.W, x));
  y.addProduct(equation.negativeW, -1.0 * transposeTimes(equation.negativeW, x));
  y.addProduct(G, -1.0 * transposeTimes(G, x));
  return y;
}

std::vector<double> columnProducts(const Block& x, const Block& y) {
  const Matrix all = transposeTimes(x, y);
  std::vector<double> products(all.rows());
  for (int j = 0; j < all.rows(); ++j) products[j] = all(j, j);
  return products;
}

}  // namespace

bool boundsPay(const MatrixEquation& equation, int columns) {
  const System& system = equation.pencil.system();
  return system.order() > largestDenseOrder && columns >= fewestColumnsToBound &&
         system.canTranspose();
}

NormBounds boundResidual(const MatrixEquation& equation, const SignedFactor& X, const Block& G,
                         const Block& scale,
                         const std::function<bool(const NormBounds&)>& suffice) {
  Block next = randomBlock(X.U, lanczosRuns, lanczosSeed), v;
  std::vector<double> squares = columnProducts(next, next);
  std::vector<LanczosRun> runs(lanczosRuns);
  for (int j = 0; j < lanczosRuns; ++j) runs[j].squaredStart = squares[j];
  NormBounds bounds;
  for (int step = 0; step < mostLanczosSteps; ++step) {
    Matrix inverse(lanczosRuns, lanczosRuns), back = inverse;
    for (int j = 0; j < lanczosRuns; ++j) {
      back(j, j) = -std::sqrt(squares[j]);
      inverse(j, j) = squares[j] > 0 ? -1 / back(j, j) : 0;
    }
    const Block previous = std::exchange(v, next * inverse);
    next = scaledRows(residualTimes(equation, X, G, scaledRows(v, scale, -1)), scale, -1);
    next.addProduct(previous, back);
    const std::vector<double> diagonal = columnProducts(v, next);
    next.addProduct(v, -1.0 * Matrix::diagonal(diagonal));
    squares = columnProducts(next, next);
    for (int j = 0; j < lanczosRuns; ++j) {
      // The exact norm may still be within the range of a double.
      if (!std::isfinite(squares[j])) return {0, std::numeric_limits<double>::infinity()};
      runs[j].diagonal.push_back(diagonal[j]);
      runs[j].offDiagonal.push_back(std::sqrt(squares[j]));
    }
    bounds = boundNorm(runs);
    if (suffice(bounds)) break;
  }
  return bounds;
}

}  // namespace RGADI::Details
