#include "RGADI_Smoother.hpp"

#include "RGADI_Pages.hpp"
#include "RGADI_Panel.hpp"

namespace RGADI::Details {

namespace {

/// A sweep is stable if the pivot outweighs its triangle, which has half of the oscillating
/// couplings on average, and more on a mesh.
constexpr double oscillationShare = 0.7;

/// One triangle, with its values.
template <class Scalar>
struct Triangle {
  Triangle(const IndexLists& pattern, const std::vector<Scalar>& values)
      : start(pattern.start.data()), column(pattern.index.data()), value(values.data()) {}

  // Each gives sum - (row i) x. A sweep's newest unknown comes last, so the others need not wait
  // for it.
  template <class L, class Rows>
  L subtractAscending(L sum, int i, const Rows& x) const {
    for (std::size_t k = start[i]; k < start[i + 1]; ++k) sum.subtract(value[k], x[column[k]]);
    return sum;
  }
  template <class L, class Rows>
  L subtractDescending(L sum, int i, const Rows& x) const {
    for (std::size_t k = start[i + 1]; k-- > start[i];) sum.subtract(value[k], x[column[k]]);
    return sum;
  }

  const std::size_t* start;
  const int* column;
  const Scalar* value;
};

}  // namespace

template <class Scalar>
Smoother<Scalar>::Smoother(const SplitPattern& pattern)
    : pattern_(pattern), outside_(pattern.outside.index.size()) {
  resizeLarge(lower_, pattern.lower.index.size());
  resizeLarge(upper_, pattern.upper.index.size());
  for (auto* values : {&diagonal_, &inverse_, &excess_}) resizeLarge(*values, pattern.rows.rows());
}

template <class Scalar>
void Smoother<Scalar>::setShift(Scalar shift, bool transposed) {
  forEachRowRange(pattern_.rows.rows(), [&](RowRange range) {
    setValues(range, shift, transposed);
    setPivots(range);
  });
}

template <class Scalar>
void Smoother<Scalar>::setValues(RowRange range, Scalar shift, bool transposed) {
  const PencilRows& rows = pattern_.rows;
  Scalar* lower = lower_.data() + pattern_.lower.start[range.first];
  Scalar* upper = upper_.data() + pattern_.upper.start[range.first];
  std::size_t outside = pattern_.outside.start[pattern_.firstEdge(range.first)];
  for (int i = range.first, end = range.first + range.count; i < end; ++i) {
    double magnitudes = 0;
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const long long j = rows.column[k] - rows.firstRow;
      const Scalar value = rows.shifted(k, shift, transposed);
      if (j < range.first || j >= end) {
        magnitudes += std::abs(value) * pattern_.outsideWeight[outside];
        outside_[outside++] = value;
      } else {
        (j < i ? *lower++ : j > i ? *upper++ : diagonal_[i]) = value;
      }
    }
    excess_[i] = magnitudes;
  }
}

template <class Scalar>
void Smoother<Scalar>::setPivots(RowRange range) {
  const int end = range.first + range.count;
  if (pattern_.rows.symmetric && doublesIn<Scalar> == 1) {
    for (int i = range.first; i < end; ++i) inverse_[i] = 1.0 / (diagonal_[i] + excess_[i]);
    return;
  }
  // p_i = d_i - sum over j < i of s_ij s_ji / p_j. Row j meets its entries of U in their order.
  std::vector<std::size_t> nextUpper(&pattern_.upper.start[range.first],
                                     &pattern_.upper.start[end]);
  for (int i = range.first; i < end; ++i) {
    const Scalar plain = diagonal_[i] + excess_[i];
    Scalar pivot = plain;
    for (std::size_t k = pattern_.lower.start[i]; k < pattern_.lower.start[i + 1]; ++k) {
      const int j = pattern_.lower.index[k];
      pivot -= product(product(lower_[k], inverse_[j]), upper_[nextUpper[j - range.first]++]);
    }
    // On a matrix that is no M-matrix, a pivot below the diagonal makes the sweeps unstable.
    if (std::real(pivot / plain) < 1) pivot = plain;
    if (const double least = std::abs(plain) / 2 + oscillationShare * pattern_.oscillation[i];
        std::abs(pivot) < least)
      pivot *= least / std::abs(pivot);
    inverse_[i] = 1.0 / pivot;
    excess_[i] = pivot - diagonal_[i];
  }
}

template <class Scalar>
void Smoother<Scalar>::multiplyOutside(const Scalar* x, int width) {
  const IndexLists& outside = pattern_.outside;
  halo_.resize(static_cast<std::size_t>(pattern_.halo.size()) * width);
  edge_.resize(pattern_.edgeRows.size() * width);
  pattern_.halo.fetch(x, halo_.data(), width);
  forEachPanelRange<Scalar>(outside.size(), width, [&](RowRange range, auto zero) {
    const auto own = rowsOf(zero, x);
    const auto halo = rowsOf(zero, halo_.data()), edge = rowsOf(zero, edge_.data());
    const int ownRows = pattern_.halo.ownRows();
    for (int i = range.first; i < range.first + range.count; ++i) {
      auto sum = zero;
      for (std::size_t k = outside.start[i]; k < outside.start[i + 1]; ++k) {
        const int j = outside.index[k];
        sum.subtract(outside_[k], j < ownRows ? own[j] : halo[j - ownRows]);
      }
      edge.set(i, sum);
    }
  });
}

template <class Scalar>
void Smoother<Scalar>::multiply(const Scalar* x, Scalar* y, int width) {
  multiplyOutside(x, width);
  forEachPanelRange<Scalar>(pattern_.rows.rows(), width, [&](RowRange range, auto zero) {
    const Triangle L(pattern_.lower, lower_), U(pattern_.upper, upper_);
    const auto from = rowsOf(zero, x);
    const auto to = rowsOf(zero, y);
    const Scalar* diagonal = diagonal_.data();
    for (int i = range.first; i < range.first + range.count; ++i)
      to.set(i, from[i] * diagonal[i] -
                    (L.subtractAscending(zero, i, from) + U.subtractAscending(zero, i, from)));
  });
  addEdge(y, width, -1);
}

template <class Scalar>
void Smoother<Scalar>::addEdge(Scalar* y, int width, double sign) const {
  const std::size_t columns = width;
  for (std::size_t k = 0; k < pattern_.edgeRows.size(); ++k)
    for (std::size_t j = 0; j < columns; ++j)
      y[pattern_.edgeRows[k] * columns + j] += sign * edge_[k * columns + j];
}

template <class Scalar>
void Smoother<Scalar>::smoothFromZero(const Scalar* b, Scalar* x, int width) {
  resizeLarge(work_, diagonal_.size() * width);
  forEachPanelRange<Scalar>(pattern_.rows.rows(), width, [&](RowRange range, auto zero) {
    const Triangle L(pattern_.lower, lower_), U(pattern_.upper, upper_);
    const auto right = rowsOf(zero, b);
    const auto to = rowsOf(zero, x), change = rowsOf(zero, work_.data());
    const Scalar* inverse = inverse_.data();
    const int end = range.first + range.count;
    for (int i = range.first; i < end; ++i)
      to.set(i, L.subtractAscending(right[i], i, to) * inverse[i]);
    for (int i = end; i-- > range.first;) {
      const auto step = U.subtractDescending(zero, i, to) * inverse[i];
      to.set(i, to[i] + step);
      change.set(i, step);
    }
  });
}

// With z the change of the backward sweep, b - S x = (P - D) x - L z - O x.
template <class Scalar>
const Scalar* Smoother<Scalar>::residual(const Scalar* x, int width) {
  multiplyOutside(x, width);
  forEachPanelRange<Scalar>(pattern_.rows.rows(), width, [&](RowRange range, auto zero) {
    const Triangle L(pattern_.lower, lower_);
    const auto from = rowsOf(zero, x);
    const auto work = rowsOf(zero, work_.data());
    const Scalar* excess = excess_.data();
    for (int i = range.first + range.count; i-- > range.first;)
      work.set(i, L.subtractDescending(from[i] * excess[i], i, work));
  });
  addEdge(work_.data(), width, 1);
  return work_.data();
}

template <class Scalar>
void Smoother<Scalar>::smooth(const Scalar* b, Scalar* x, int width) {
  multiplyOutside(x, width);
  forEachPanelRange<Scalar>(pattern_.rows.rows(), width, [&](RowRange range, auto zero) {
    const Triangle L(pattern_.lower, lower_), U(pattern_.upper, upper_);
    const auto right = rowsOf(zero, b);
    const auto to = rowsOf(zero, x), change = rowsOf(zero, work_.data()),
               edge = rowsOf(zero, edge_.data());
    const Scalar *diagonal = diagonal_.data(), *inverse = inverse_.data();
    const int end = range.first + range.count, lastEdge = pattern_.firstEdge(end);
    const int* edgeRows = pattern_.edgeRows.data();
    for (int i = range.first, k = pattern_.firstEdge(i); i < end; ++i) {
      auto sum = right[i] - to[i] * diagonal[i];
      if (k < lastEdge && edgeRows[k] == i) sum = sum + edge[k++];
      const auto step = L.subtractAscending(U.subtractAscending(sum, i, to), i, to) * inverse[i];
      to.set(i, to[i] + step);
      change.set(i, step);
    }
    for (int i = end; i-- > range.first;) {
      const auto step = U.subtractDescending(zero, i, change) * inverse[i];
      to.set(i, to[i] + step);
      change.set(i, change[i] + step);
    }
  });
}

template class Smoother<double>;
template class Smoother<Complex>;

}  // namespace RGADI::Details
