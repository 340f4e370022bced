#include "RGADI_Projection.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// The relation for M V is accurate to rounding times the first singular value of the basis, so it
/// tells nothing of directions much weaker than this.
constexpr double weakestDirection = 1e-11;

/// In the units of BackendCosts.
double projectionWork(int columns) { return 14 * std::pow(columns, 3) + 3e5; }

/// Cholesky of X with its diagonal scaled to 1, which suits unknowns in very different units.
Matrix equilibratedFactor(const Matrix& X) {
  std::vector<double> root(X.rows()), inverse(X.rows());
  for (int i = 0; i < X.rows(); ++i) {
    root[i] = std::sqrt(std::max(X(i, i), 0.0));
    inverse[i] = root[i] > 0 ? 1 / root[i] : 0;
  }
  const Matrix unit = X.scaledColumns(inverse).transposed().scaledColumns(inverse);
  return semidefiniteFactor(unit, 1e-15).transposed().scaledColumns(root).transposed();
}

}  // namespace

Extraction ordered(const ResidualForm& basis, const Matrix& c) {
  const Svd parts = svd(basis.NZ.columnRange(0, c.rows()) * c);
  Extraction result{c * parts.V.columnRange(0, parts.rank(negligibleColumn)), {}, 0};
  result.form = basis.times(result.c);
  result.residual = result.form.estimate(result.c.columns());
  return result;
}

Matrix factorOfSolution(const DenseEquation& equation, const Matrix& X, double enough) {
  Matrix best;
  double least = std::numeric_limits<double>::infinity();
  for (int kind = 0; kind < 3 && least > enough; ++kind) {
    Matrix F = kind == 2 ? equilibratedFactor(X) : semidefiniteFactor(X, kind == 0 ? 1e-22 : 1e-16);
    const double residual = frobeniusNorm(equation.residual(timesTranspose(F, F)));
    if (kind > 0 && !(residual < least)) continue;
    least = residual;
    best = std::move(F);
  }
  return best;
}

std::optional<Extraction> project(const ResidualForm& basis, double target) {
  try {
    // N V toBasis = Q has orthonormal columns, and the plain iterate is diag(values^2) in it.
    const Svd parts = svd(basis.NZ);
    const int r = parts.rank(weakestDirection);
    std::vector<double> inverses(r), squares(r);
    for (int i = 0; i < r; ++i) {
      inverses[i] = 1 / parts.values[i];
      squares[i] = parts.values[i] * parts.values[i];
    }
    const Matrix toBasis = parts.V.columnRange(0, r).scaledColumns(inverses);
    const Matrix Q = parts.U.columnRange(0, r);
    const DenseEquation small{transposeTimes(Q, basis.MZ * toBasis),
                              {},
                              transposeTimes(toBasis, basis.ZtB),
                              transposeTimes(Q, basis.W)};
    const std::optional<Matrix> Y = solveByNewton(small, Matrix::diagonal(squares));
    if (!Y) return std::nullopt;
    const Matrix F = factorOfSolution(small, *Y, 0.1 * target);
    const Svd weights = svd(F);
    Extraction result{
        toBasis * (F * weights.V.columnRange(0, weights.rank(negligibleColumn))), {}, 0};
    result.form = basis.times(result.c);
    result.residual = result.form.estimate(result.c.columns());
    return result;
  } catch (const Breakdown&) {
    return std::nullopt;
  }
}

ProjectionSchedule::ProjectionSchedule(Options::Projection mode, double target, bool symmetric,
                                       int columns, double step)
    : mode_(mode), target_(target), power_(symmetric ? 2.2 : 1.4) {
  // Typically it comes after 30 steps and saves 12. If that does not pay, it is kept for a run that
  // drags on.
  if (mode == Options::Projection::WhenItPays && projectionWork(30 * columns) > 12 * step)
    failures_ = 2;
}

double ProjectionSchedule::aim() const {
  return isActive() && failures_ < 2 ? std::pow(0.5 * target_, 1 / power_) : target_;
}

bool ProjectionSchedule::isDue(double residual, double work, int columns) const {
  if (!isActive()) return false;
  const double cost = projectionWork(columns), since = work - workAtLastTry_;
  const bool promising = residual <= std::min(aim(), 0.7 * residualAtLastTry_);
  // The plain iterate may be too slow ever to get there.
  const bool overdue =
      since >= std::max(30 * cost, workAtLastTry_) * (1 << failures_) && columns >= 24;
  if (mode_ == Options::Projection::Always)
    return promising || residual <= target_ || since >= 0.3 * work;
  const double toGo =
      residual < 1 ? work * std::log(target_ / residual) / std::log(residual) : 1e300;
  return (promising && since >= 0.3 * cost * failures_ && toGo > 1.5 * cost) || overdue;
}

void ProjectionSchedule::record(double residual, std::optional<double> projected, double work) {
  workAtLastTry_ = work;
  residualAtLastTry_ = residual;
  if (!projected) {
    failures_ = std::min(failures_ + 1, 10);
    residualAtLastTry_ *= 0.1;
  } else if (*projected < 1e-3 && residual < 0.5) {
    power_ = std::clamp(std::log(*projected + 1e-300) / std::log(residual), 1.0, 10.0);
  }
}

}  // namespace RGADI::Details
