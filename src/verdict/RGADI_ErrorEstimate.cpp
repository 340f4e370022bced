#include "RGADI_ErrorEstimate.hpp"

#include "RGADI_Agreement.hpp"
#include "RGADI_AutomaticShifts.hpp"
#include "RGADI_Compression.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_Lanczos.hpp"
#include "RGADI_Probe.hpp"

namespace RGADI::Details {

namespace {

/// Up to this order the correction is dense, which takes a second. So is that of a dense solution.
constexpr int largestDenseCorrection = 600;
/// Beyond it, the residual is cut to so many directions. Those of rounding errors are all alike.
constexpr int residualRank = 8;
/// So many normal vectors give a norm to a factor of about 1.5.
constexpr int sketchColumns = 4;
/// A slow mode has a small share of the residual, and a large one of the correction.
constexpr double correctionReduction = 1e-6;
constexpr int correctionSeed = 8;

/// The correction times some vectors; nothing if it cannot be found.
using Correction = std::optional<Block>;

/// A sample of what rounding adds to M Z and to the feedback. A small problem's residual can come
/// out as 0 by luck.
Matrix hiddenResidual(const DenseEquation& dense, const Matrix& Z) {
  Matrix error = Z;
  for (int j = 0; j < Z.columns(); ++j)
    for (int i = 0; i < Z.rows(); ++i)
      error(i, j) *=
          std::numeric_limits<double>::epsilon() / 4 * seededNormal(i, j, correctionSeed);
  const Matrix NZ = dense.N.empty() ? Z : dense.N * Z, G = NZ * transposeTimes(Z, dense.B);
  return plusTranspose(timesTranspose(NZ, dense.M * error) +
                       timesTranspose(NZ * transposeTimes(error, dense.B), G));
}

Correction denseCorrection(const Context& context, const MatrixEquation& equation,
                           const SignedFactor& X, const Block& vectors) {
  const DenseEquation dense = densify(equation);
  const Matrix Z = replicate(X.U);
  Matrix residual = dense.residualOfFactor(Z, X.signs) + hiddenResidual(dense, Z);
  if (!equation.negativeW.empty()) {
    const Matrix V = replicate(equation.negativeW);
    residual -= timesTranspose(V, V);
  }
  const std::optional<Matrix> change = unlessInterrupted(
      equation.pencil.system().comm(), context.observer, Z.rows(),
      [dense, residual, loop = dense.closedLoop(timesTranspose(Z.scaledColumns(X.signs), Z))] {
        return LyapunovSolver(loop).solve(
            dense.withoutMass(dense.withoutMass(residual).transposed()));
      });
  if (!change) return std::nullopt;
  return distribute(vectors, *change * replicate(vectors));
}

/// The largest directions of the residual, by two steps of subspace iteration.
SignedFactor leadingResidual(const MatrixEquation& equation, const Solution& solution) {
  const Block MZ = equation.pencil.applyM(solution.X.U), NZ = equation.pencil.applyN(solution.X.U);
  const Matrix signs = Matrix::diagonal(solution.X.signs);
  const auto times = [&](const Block& x) {
    Block y = MZ * (signs * transposeTimes(NZ, x));
    y.addProduct(NZ, signs * transposeTimes(MZ, x));
    y.addProduct(solution.G, -1.0 * transposeTimes(solution.G, x));
    y.addProduct(equation.W, transposeTimes(equation.W, x));
    y.addProduct(equation.negativeW, -1.0 * transposeTimes(equation.negativeW, x));
    return y;
  };
  Block Q = randomBlock(MZ, residualRank, correctionSeed);
  for (int step = 0; step < 2; ++step) {
    Q = times(Q);
    Q = Q * inverseOfUpperTriangle(triangularFactor({Q}));
  }
  return diagonalize(Q, triangularFactor({Q}), symmetricPart(transposeTimes(Q, times(Q))), 0);
}

/// ADI treats each column alone, so the columns of its blocks keep the signs of the residual's.
Correction sparseCorrection(const Context& context, const MatrixEquation& equation,
                            const Solution& solution, const Block& vectors) {
  const SignedFactor residual = leadingResidual(equation, solution);
  IterateSetup setup;
  setup.keepBasis = false;
  setup.target = correctionReduction * squaredNorm2(residual.U);
  Iterate X(equation.pencil.withFeedback(solution.G, equation.B), residual.U, setup);
  AutomaticShifts shifts(X);
  Block product = vectors.copy(0);
  while (X.residual() > setup.target) {
    if (X.steps() == context.options.maximumIterations || X.growth() > divergedGrowth ||
        context.observer.stopRequested())
      return std::nullopt;
    const Increment d = stepWithoutFeedback(X, shifts);
    std::vector<double> signs(d.V.columns());
    for (std::size_t j = 0; j < signs.size(); ++j)
      signs[j] = residual.signs[j % residual.signs.size()];
    product.addProduct(d.V, Matrix::diagonal(signs) * transposeTimes(d.V, vectors));
  }
  return product;
}

double ratio(double error, double size) { return error == 0 ? 0 : error / size; }

}  // namespace

std::optional<ErrorEstimate> estimateError(const Context& context, const MatrixEquation& equation,
                                           const Solution& solution) try {
  const Block& S = equation.solutionScale;
  const Block sketch = randomBlock(solution.X.U, sketchColumns, correctionSeed + 1);
  const Block vectors = sideBySide(sideBySide(sketch, scaledRows(sketch, S)), equation.B);
  const Correction product =
      solution.isDense || equation.pencil.system().order() <= largestDenseCorrection
          ? denseCorrection(context, equation, solution.X, vectors)
          : sparseCorrection(context, equation, solution, vectors);
  if (!product) return std::nullopt;

  const Block changeOfG =
      equation.B.empty()
          ? Block()
          : equation.pencil.applyN(product->view(2 * sketchColumns, equation.B.columns()));
  const auto errorIn = [&](int part, const Block& ofX, const Block& ofG) {
    const Block image = scaledRows(product->view(part * sketchColumns, sketchColumns), ofX);
    const Matrix gram = transposeTimes(image, image);
    double squares = 0;
    for (int j = 0; j < sketchColumns; ++j) squares += gram(j, j) / sketchColumns;
    return std::max(
        ratio(std::sqrt(squares), squaredNorm2(scaledRows(solution.X.U, ofX))),
        ratio(norm2(scaledRows(changeOfG, ofG, -1)), norm2(scaledRows(solution.G, ofG, -1))));
  };
  const ErrorEstimate estimate{errorIn(0, {}, {}), errorIn(1, S, equation.residualScale)};
  return std::isfinite(estimate.balanced + estimate.users) ? std::optional(estimate) : std::nullopt;
} catch (const Breakdown&) {
  return std::nullopt;
}

}  // namespace RGADI::Details
