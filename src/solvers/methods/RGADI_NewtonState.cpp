#include "RGADI_NewtonState.hpp"

#include "RGADI_Decompositions.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {
namespace {

/// A line search that gains less than this leads nowhere, and the full step is safer.
constexpr double sufficientDecrease = 0.97;

Block scaledCopy(const Block& x, double factor) {
  Block copy = x.create(x.columns());
  copy.assign(x, factor);
  return copy;
}

}  // namespace

NewtonState::NewtonState(const MatrixEquation& equation, const Block& initialFeedback)
    : hasIterate(initialFeedback.empty()),
      G(initialFeedback),
      residualFactor(SignedFactor::positive(equation.W)),
      residual(equation.constantNorm) {}

double NewtonState::moveTowards(const Block& next, const Block& nextG, const Block& L,
                                bool lineSearch) {
  // residual(t) = (1 - t) residual + t L L^T - t^2 dG dG^T; at t = 1 it is the paper's
  // Proposition 1.
  const Block dG = nextG.copy();
  addScaled(dG, -1, G);
  const Block U = sideBySide(residualFactor.U, sideBySide(L, dG));
  const Matrix R = triangularFactor({U});
  const auto weights = [&](double t) {
    std::vector<double> diagonal;
    for (const double sign : residualFactor.signs) diagonal.push_back((1 - t) * sign);
    diagonal.insert(diagonal.end(), L.columns(), t);
    diagonal.insert(diagonal.end(), dG.columns(), -t * t);
    return diagonal;
  };
  const auto at = [&](double t) { return timesTranspose(R.scaledColumns(weights(t)), R); };

  double length = 1;
  if (lineSearch && hasIterate && frobeniusNorm(at(1)) > frobeniusNorm(at(0))) {
    double best = 1;
    for (int i = 1; i <= 200; ++i)
      if (frobeniusNorm(at(std::pow(0.88, i))) < frobeniusNorm(at(best))) best = std::pow(0.88, i);
    // A short step is worth taking for its feedback alone, which is then of the right size.
    const bool first = G.empty();
    if (frobeniusNorm(at(best)) < (first ? 1 : sufficientDecrease) * frobeniusNorm(at(0)))
      length = best;
  }
  residual = symmetricNorm2(at(length));
  residualFactor = diagonalize(U, R, Matrix::diagonal(weights(length)), 1e-10);
  const Block moved = scaledCopy(dG, length);
  addScaled(moved, 1, G);
  G = moved;
  const double size = norm2(G);
  feedbackChange = length < 1 ? 1 : size > 0 ? norm2(dG) / size : 0;
  Z = length == 1 ? next
                  : orthogonalColumns(sideBySide(scaledCopy(Z, std::sqrt(1 - length)),
                                                 scaledCopy(next, std::sqrt(length))));
  hasIterate = true;
  return length;
}

void NewtonState::stabilize(const MatrixEquation& equation, const Mode& mode, bool keepFactor) {
  const double margin = stabilityMargin(equation, mode);
  const Block added = mirror(mode, equation.B, margin);
  const Block moved = equation.feedbackOf(SignedFactor::positive(added));
  addScaled(moved, 1, G);
  G = moved;
  if (keepFactor && hasIterate) Z = sideBySide(Z, added);
  if (margin == 0) return;
  residualFactor.U = sideBySide(residualFactor.U,
                                scaledCopy(equation.pencil.applyN(added), std::sqrt(2 * margin)));
  residualFactor.signs.resize(residualFactor.U.columns(), -1);
}

double stabilityMargin(const MatrixEquation& equation, const Mode& mode) {
  // The rate that the optimal feedback would give an integrator that C sees in full.
  const double optimal = norm2(transposeTimes(mode.U, equation.B)) *
                         std::sqrt(equation.constantNorm) / norm2(equation.pencil.applyN(mode.U));
  const double wanted = std::min(0.1 * optimal, 1e-4 * equation.pencil.scale());
  return mode.value.real() < 1e-2 * wanted ? wanted : 0;
}

}  // namespace RGADI::Details
