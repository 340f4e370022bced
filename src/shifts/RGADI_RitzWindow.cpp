#include "RGADI_RitzWindow.hpp"

#include <algorithm>

#include "RGADI_DenseEquations.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// Twenty columns show the slow modes. Four steps hold two conjugate pairs, and steps older than
/// sixteen say nothing of W.
constexpr int wantedColumns = 20, fewestSteps = 4, mostSteps = 16;
/// Eigenvalues of a Gram matrix below this share keep fewer than five digits.
constexpr double weakestDirection = 1e-11;
/// Keeps the weights finite where eigenvectors coincide.
constexpr double slightShift = 1e-12;

int ringColumns(int p) { return p * std::clamp(wantedColumns / p, fewestSteps, mostSteps); }

/// T such that the columns with this Gram matrix, times T, are orthonormal. A Gram matrix keeps
/// half the digits, so weak directions are left out.
Matrix orthonormalizer(const Matrix& gram) {
  std::vector<double> scale(gram.rows());
  for (int i = 0; i < gram.rows(); ++i)
    scale[i] = gram(i, i) > 1e-290 ? 1 / std::sqrt(gram(i, i)) : 0;
  const SymmetricEigen parts =
      symmetricEigen(gram.scaledColumns(scale).transposed().scaledColumns(scale));
  std::vector<double> inverseRoots;
  for (const double value : parts.values)
    if (value > weakestDirection * parts.values.back())
      inverseRoots.push_back(1 / std::sqrt(value));
  const int kept = static_cast<int>(inverseRoots.size());
  return Matrix::diagonal(scale) *
         parts.vectors.columnRange(gram.rows() - kept, kept).scaledColumns(inverseRoots);
}

/// `inside` is W in the window, and the errors of the Ritz vectors lie in the rest of W, with the
/// Gram matrix `outside`.
RitzModel ritzModelOf(const Matrix& projected, const Matrix& inside, const Matrix& JT,
                      const Matrix& outside) {
  const Eigen ritz = eigen(projected);
  const Matrix weights =
      Lu(ritz.vectors + slightShift * Matrix::identity(projected.columns())).solve(inside);
  const Matrix leak = JT * ritz.vectors;
  const Matrix squaredErrors = transposeTimes(leak, outside * leak);

  RitzModel model;
  double total = 0;
  for (int i = 0; i < projected.columns();) {
    const int width = ritz.values[i].imag() == 0 ? 1 : 2;
    const double weight = std::pow(frobeniusNorm(weights.rowRange(i, width)), 2) / width;
    const double error = squaredErrors(i, i) + (width == 2 ? squaredErrors(i + 1, i + 1) : 0);
    model.push_back({ritz.values[i], weight, std::sqrt(std::abs(error))});
    total += weight;
    i += width;
  }
  if (!std::isnormal(total)) return {};
  for (RitzValue& entry : model) entry.weight /= total;
  return model;
}

bool feedbackMatters(const RitzModel& model, double rate) {
  return std::any_of(model.begin(), model.end(),
                     [&](const RitzValue& ritz) { return -ritz.value.real() < rate; });
}

}  // namespace

RitzWindow::RitzWindow(const Block& W, bool quadratic)
    : quadratic_(quadratic),
      ring_(W.create(ringColumns(W.columns()))),
      gram_(ring_.columns(), ring_.columns()),
      timesW_(ring_.columns(), W.columns()) {}

void RitzWindow::push(const Step& step, const Block& NV, const Block& W) {
  const int p = W.columns(), q = step.columns();
  while (columns() + q > ring_.columns()) {
    places_.erase(places_.begin(), places_.begin() + steps_.front().columns());
    steps_.pop_front();
  }
  steps_.push_back(step);
  for (int first = 0; first < q; first += p) {
    ring_.view(next_, p).assign(NV.view(first, p));
    for (int j = 0; j < p; ++j) places_.push_back(next_ + j);
    filled_ = std::max(filled_, next_ + p);
    next_ = (next_ + p) % ring_.columns();
  }
  const Matrix products = transposeTimes(ring_.view(0, filled_), NV).resized(ring_.columns(), q);
  const Matrix newTimesW = transposeTimes(NV, W);
  timesW_ += timesTranspose(products, step.J);
  for (int j = 0; j < q; ++j) {
    const int place = places_[columns() - q + j];
    gram_.setBlock(0, place, products.columnRange(j, 1));
    gram_.setBlock(place, 0, products.columnRange(j, 1).transposed());
    timesW_.setBlock(place, 0, newTimesW.rowRange(j, 1));
  }
}

RitzModels RitzWindow::models(const Matrix& gramOfW) const {
  const int m = columns();
  Matrix gram(m, m), timesW(m, timesW_.columns());
  for (int i = 0; i < m; ++i) {
    for (int j = 0; j < m; ++j) gram(i, j) = gram_(places_[i], places_[j]);
    timesW.setBlock(i, 0, timesW_.rowRange(places_[i], 1));
  }
  const StepRelation relation({steps_.begin(), steps_.end()}, quadratic_);
  const Matrix T = orthonormalizer(gram);
  if (T.empty()) return {};
  const Matrix inside = transposeTimes(T, timesW), JT = relation.J * T;
  const Matrix projected = transposeTimes(T, gram * relation.afterLast * T) + inside * JT;
  const Matrix outside = gramOfW - transposeTimes(inside, inside);
  RitzModels models{ritzModelOf(projected, inside, JT, outside), {}};
  const Matrix B = transposeTimes(T, relation.b);
  if (!quadratic_ || !feedbackMatters(models.now, frobeniusNorm(B) * frobeniusNorm(inside)))
    return models;
  try {
    const DenseEquation rest{projected, {}, B, inside};
    models.closed = ritzModelOf(rest.closedLoop(solveByHamiltonian(rest)), inside, JT, outside);
  } catch (const Breakdown&) {
    models.closed.clear();
  }
  return models;
}

}  // namespace RGADI::Details
