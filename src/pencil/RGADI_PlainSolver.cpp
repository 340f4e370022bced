#include "RGADI_PlainSolver.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_Lanczos.hpp"
#include "RGADI_RowMatching.hpp"

namespace RGADI::Details {

namespace {

/// A pivot of this size costs half the digits, as does the perturbation itself.
constexpr double perturbation = 1e-8;
/// In roundings: the backward error at which refinement ends, and the largest that is accepted.
constexpr double refinedError = 4, acceptedBackwardError = 1e4;

bool hasGapInDiagonal(const Comm& comm, const MatrixRows& matrix) {
  const long long rows = static_cast<long long>(matrix.start.size()) - 1,
                  first = RowOwners(comm, rows).first(rankOf(comm));
  long long found = 0;
  for (long long i = 0; i < rows; ++i)
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
      if (matrix.column[k] == first + i && matrix.value[k] != 0) ++found;
  return onAnyRank(comm, found < rows);
}

}  // namespace

Block FactoredInverse::solve(const Block& b, bool transposed, double /*tolerance*/) {
  Block x = b.create(complex_ ? 2 * b.columns() : b.columns());
  const HostRows<const double> from = b.storage().read();
  const HostRows<double> to = x.storage().overwrite();
  factors_->solve(transposed, b.columns(), from.data, from.stride, to.data,
                  complex_ ? to.column(b.columns()) : nullptr, to.stride);
  return x;
}

PlainSolver::PlainSolver(const Comm& comm, const MatrixRows& matrix, Analysis analyze, bool matches)
    : comm_(comm), analyze_(std::move(analyze)) {
  if (matches && hasGapInDiagonal(comm, matrix)) matching_ = matchRows(comm, matrix);
  if (matching_) permutation_.emplace(comm, *matching_);
  rows_ = pencilOf(matrix);
  solver_ = analyze_(rows_);
}

PencilRows PlainSolver::pencilOf(const MatrixRows& matrix) const {
  PencilRows rows =
      pencilRowsOf(comm_, matching_ ? withRowsMoved(comm_, matrix, *matching_) : matrix, {});
  // Random weights, so that no pattern of cancellation survives.
  for (int i = 0; i < rows.rows(); ++i)
    rows.e[rows.diagonal(i)] =
        -rows.a[rows.diagonal(i)] * (1 + std::abs(seededNormal(rows.firstRow + i, 0, 0)));
  if (!rows.symmetric) rows.eTransposed = rows.e;
  return rows;
}

void PlainSolver::factor(const MatrixRows& matrix) {
  inverse_.reset();
  PencilRows rows = pencilOf(matrix);
  if (onAnyRank(comm_, !haveSamePattern(rows, rows_))) {
    solver_ = analyze_(rows);
  } else if (onAnyRank(comm_, rows.a != rows_.a)) {
    solver_ = solver_->withValues(rows);
  }
  rows_ = std::move(rows);
  normOfA_ = 0;
  for (const double value : rows_.a) normOfA_ = std::max(normOfA_, std::abs(value));
  normOfA_ = maxOverRanks(comm_, normOfA_);
  perturbed_ = false;
  try {
    inverse_.emplace(*solver_, 0);
  } catch (const Breakdown&) {
    perturb();
  }
}

void PlainSolver::perturb() {
  perturbed_ = true;
  inverse_.emplace(*solver_, perturbation);
}

Block PlainSolver::applyInverse(const Block& b, bool transposed) {
  if (!inverse_)
    throw Breakdown("The last factorization failed, so there is nothing to solve with.");
  if (!permutation_) return inverse_->solve(b, transposed, 0);
  return transposed ? permutation_->undo(inverse_->solve(b, true, 0), b)
                    : inverse_->solve(permutation_->apply(b, b), false, 0);
}

Block PlainSolver::solve(const Block& b, bool transposed, const Product& product,
                         int mostRefinements) {
  for (;; perturb()) {
    Block x = applyInverse(b, transposed);
    if (mostRefinements == 0) return x;

    const double sizeOfB = largestEntry(b);
    double last = std::numeric_limits<double>::infinity();
    for (int step = 0;; ++step) {
      const Block residual = product(x);
      residual.storage().update(1, b.storage(), -1);
      const double error = largestEntry(residual),
                   rounding = b.storage().epsilon() * (normOfA_ * largestEntry(x) + sizeOfB);
      if (!std::isfinite(error)) break;
      const bool atEnd = error > last / 2 || step == mostRefinements;
      if (error <= (atEnd ? acceptedBackwardError : refinedError) * rounding) return x;
      if (atEnd) break;
      last = error;
      addScaled(x, 1, applyInverse(residual, transposed));
    }
    if (perturbed_)
      throw Breakdown(
          "Refinement did not converge: the matrix is singular, or needs more pivoting. Try MUMPS "
          "or KLU2.");
  }
}

}  // namespace RGADI::Details
