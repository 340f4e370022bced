#include "RGADI_Slivers.hpp"

namespace RGADI::Details {

namespace {

/// A well-shaped element's positive couplings have cosines far below this, and a sliver's are
/// near 1.
constexpr double sliverCosine = 0.3;
/// If the rows are too many to factor, only worse ones are taken.
constexpr double cosineGrowth = 1.45;

std::vector<int> rowsWithCosineAbove(const Stiffness& K, double least) {
  std::vector<int> rows;
  for (int i = 0; i < K.rows(); ++i) {
    bool found = false;
    K.forEachCosine(i, [&](int /*j*/, double cosine) { found = found || cosine > least; });
    if (found) rows.push_back(i);
  }
  return rows;
}

}  // namespace

std::optional<Slivers> findSlivers(const Comm& comm, const PencilRows& pencil, const Stiffness& K,
                                   double mostEntries) {
  for (double least = sliverCosine; least < 1;) {
    std::vector<int> rows = rowsWithCosineAbove(K, least);
    if (!onAnyRank(comm, !rows.empty())) break;
    const PencilRows part = principalPart(comm, pencil, rows);
    if (const FactorCost guess = estimateFactorCost(comm, part);
        guess.usable && guess.entries <= mostEntries) {
      Multifrontal solver(comm, part);
      if (solver.cost().usable) return Slivers{std::move(rows), std::move(solver)};
    }
    least *= cosineGrowth;
  }
  return std::nullopt;
}

template <class Scalar>
SliverRelaxation<Scalar>::SliverRelaxation(const Slivers& slivers, const SplitPattern& pattern,
                                           Scalar shift, bool transposed)
    : rows_(slivers.rows),
      halo_(pattern.halo),
      exact_(slivers.solver, static_cast<int>(rows_.size()), shift, transposed) {
  const PencilRows& rows = pattern.rows;
  for (const int i : rows_) {
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      columns_.index.push_back(halo_.localNumber(rows.column[k]));
      values_.push_back(rows.shifted(k, shift, transposed));
    }
    columns_.close();
  }
}

template <class Scalar>
void SliverRelaxation<Scalar>::gather(const Scalar* b, std::size_t width) {
  correction_.resize(rows_.size() * width);
  for (std::size_t c = 0; c < rows_.size(); ++c)
    std::copy_n(b + rows_[c] * width, width, &correction_[c * width]);
}

template <class Scalar>
void SliverRelaxation<Scalar>::addCorrection(Scalar* x, std::size_t width) {
  for (std::size_t k = 0; k < correction_.size(); ++k)
    x[rows_[k / width] * width + k % width] += correction_[k];
  correction_.clear();
}

template <class Scalar>
const Scalar* SliverRelaxation<Scalar>::before(const Scalar* b, int width) {
  const std::size_t columns = width, own = halo_.ownRows() * columns;
  gather(b, columns);
  exact_.solve(correction_.data(), correction_.data(), width);
  work_.assign(b, b + own);
  work_.resize(own + halo_.size() * columns);
  for (int c = 0; c < columns_.size(); ++c)
    for (std::size_t k = columns_.start[c]; k < columns_.start[c + 1]; ++k)
      for (std::size_t j = 0; j < columns; ++j)
        work_[columns_.index[k] * columns + j] -= product(values_[k], correction_[c * columns + j]);
  auto* const doubles = reinterpret_cast<double*>(work_.data());
  halo_.addToOwners(doubles + doublesIn<Scalar> * own, doubles, doublesIn<Scalar> * width);
  return work_.data();
}

template <class Scalar>
void SliverRelaxation<Scalar>::after(const Scalar* b, Scalar* x, int width) {
  const std::size_t columns = width;
  addCorrection(x, columns);
  gather(b, columns);
  haloValues_.resize(halo_.size() * columns);
  halo_.fetch(x, haloValues_.data(), width);
  for (int c = 0; c < columns_.size(); ++c)
    for (std::size_t k = columns_.start[c]; k < columns_.start[c + 1]; ++k) {
      const int i = columns_.index[k];
      const Scalar* row =
          i < halo_.ownRows() ? x + i * columns : &haloValues_[(i - halo_.ownRows()) * columns];
      for (std::size_t j = 0; j < columns; ++j)
        correction_[c * columns + j] -= product(values_[k], row[j]);
    }
  exact_.solve(correction_.data(), correction_.data(), width);
  addCorrection(x, columns);
}

template <class Scalar>
void SliverRelaxation<Scalar>::addSolution(const Scalar* b, Scalar* x, int width) {
  gather(b, width);
  exact_.solve(correction_.data(), correction_.data(), width);
  addCorrection(x, width);
}

template class SliverRelaxation<double>;
template class SliverRelaxation<Complex>;

}  // namespace RGADI::Details
