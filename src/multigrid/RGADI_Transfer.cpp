#include "RGADI_Transfer.hpp"

#include "RGADI_Panel.hpp"

namespace RGADI::Details {

namespace {

/// y = matrix x, or y += matrix x
template <bool adds>
void multiply(const IndexLists& pattern, const std::vector<float>& values, const double* x,
              double* y, int width) {
  forEachPanelRange<double, 2 * widestPanel>(pattern.size(), width, [&](RowRange range, auto zero) {
    const auto from = rowsOf(zero, x);
    const auto to = rowsOf(zero, y);
    const std::size_t* start = pattern.start.data();
    const int* column = pattern.index.data();
    const float* value = values.data();
    for (int i = range.first; i < range.first + range.count; ++i) {
      auto negated = zero;
      for (std::size_t k = start[i]; k < start[i + 1]; ++k)
        negated.subtract(value[k], from[column[k]]);
      to.set(i, (adds ? to[i] : zero) - negated);
    }
  });
}

}  // namespace

Transfer::Transfer(const Comm& comm, const Prolongator& prolongator,
                   const std::vector<double>& rowScale)
    : halo_(comm, prolongator.coarse, prolongator.P.column) {
  const MatrixRows& P = prolongator.P;
  up_ = {{P.start, std::vector<int>(P.column.size())}, {P.value.begin(), P.value.end()}, {}};
  std::vector<std::size_t> next(halo_.ownRows() + halo_.size() + 1);
  for (std::size_t k = 0; k < P.column.size(); ++k) {
    up_.pattern.index[k] = halo_.localNumber(P.column[k]);
    ++next[up_.pattern.index[k] + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  down_ = {{next, std::vector<int>(P.column.size())}, up_.plain, {}};
  if (!rowScale.empty()) up_.scaled = down_.scaled = up_.plain;
  for (int i = 0; i < up_.pattern.size(); ++i)
    for (std::size_t k = P.start[i]; k < P.start[i + 1]; ++k) {
      const std::size_t place = next[up_.pattern.index[k]]++;
      down_.pattern.index[place] = i;
      down_.plain[place] = up_.plain[k];
      if (!rowScale.empty())
        down_.scaled[place] = up_.scaled[k] = static_cast<float>(rowScale[i] * P.value[k]);
    }
}

void Transfer::restrict(const double* fine, std::vector<double>& coarse, int width,
                        bool transposed) const {
  const std::size_t doubles = width;
  coarse.resize(doubles * down_.pattern.size());
  multiply<false>(down_.pattern, down_.values(!transposed), fine, coarse.data(), width);
  halo_.addToOwners(coarse.data() + doubles * halo_.ownRows(), coarse.data(), width);
}

void Transfer::prolong(std::vector<double>& coarse, double* fine, int width,
                       bool transposed) const {
  const std::size_t doubles = width;
  coarse.resize(doubles * down_.pattern.size());
  halo_.fetch(coarse.data(), coarse.data() + doubles * halo_.ownRows(), width);
  multiply<true>(up_.pattern, up_.values(transposed), coarse.data(), fine, width);
}

}  // namespace RGADI::Details
