#include "RGADI_Couplings.hpp"

#include <array>
#include <numeric>

#include "RGADI_Scaling.hpp"

namespace RGADI::Details {

namespace {

/// A group that winds through more ranks than this is left in several pieces.
constexpr int mostLabelExchanges = 100;

/// The lowest row of the local set of row i, by path halving.
int rootOf(std::vector<int>& parent, int i) {
  while (parent[i] != i) i = parent[i] = parent[parent[i]];
  return i;
}

}  // namespace

std::vector<double> massScales(const PencilRows& rows) {
  std::vector<double> scales(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) {
    double size = std::abs(rows.e[rows.diagonal(i)]);
    if (size == 0)
      size = std::sqrt(largestInRow(rows, rows.e, i)) *
             std::sqrt(largestInRow(rows, rows.transposedE(), i));
    scales[i] = std::isnormal(size) ? nearestPowerOfTwo(1 / std::sqrt(size)) : size == 0 ? 0 : 1;
  }
  return scales;
}

Couplings::Couplings(const Comm& comm, const PencilRows& rows)
    : comm_(comm),
      rows_(rows),
      halo_(comm, RowOwners(comm, rows.rows()), rows.column),
      mass_(halo_.extended(massScales(rows))),
      own_(rows.rows()) {
  for (const double mass : mass_) algebraic_.push_back(mass == 0 ? 1 : 0);
  forEachEntry([&](int i, int j, std::size_t k) { own_[i] += loopRate(k) * mass_[i] * mass_[j]; });

  std::array<double, 2> logarithmsAndCount{};
  std::vector<int> algebraicLines;
  for (int i = 0; i < states(); ++i) {
    if (isAlgebraic(i)) algebraicLines.push_back(i);
    if (!std::isnormal(own_[i])) continue;
    logarithmsAndCount[0] += std::log(own_[i]);
    ++logarithmsAndCount[1];
  }
  sumInPlace(comm, logarithmsAndCount.data(), logarithmsAndCount.size());
  typicalRate_ = std::exp(logarithmsAndCount[0] / std::max(logarithmsAndCount[1], 1.0));
  if (onAnyRank(comm, !algebraicLines.empty())) scaleAlgebraicUnknowns(algebraicLines);
  own_ = halo_.extended(std::move(own_));
}

// An algebraic unknown has no mass. It gets the one with which its strongest loop has the typical
// rate.
void Couplings::scaleAlgebraicUnknowns(const std::vector<int>& lines) {
  for (double& mass : mass_) mass = mass == 0 ? 1 : mass;
  PencilRows loops{rows_.firstRow, rows_.rowStart, rows_.column, rows_.a, {}, true, {}, {}};
  forEachEntry(
      [&](int i, int j, std::size_t k) { loops.a[k] = loopRate(k) * mass_[i] * mass_[j]; });
  const Scales scales = equilibratingScales(comm_, loops, lines, typicalRate_);
  mass_.resize(states());
  for (const int i : lines) {
    mass_[i] = scales.states[i];
    own_[i] = typicalRate_;
  }
  mass_ = halo_.extended(std::move(mass_));
}

std::vector<long long> connectedGroups(const Couplings& couplings, const std::vector<double>& t,
                                       const std::function<bool(const Coupling&)>& connects) {
  const int states = couplings.states();
  std::vector<int> parent(states);
  std::iota(parent.begin(), parent.end(), 0);
  std::vector<std::pair<int, int>> toOtherRanks;
  couplings.forEach(t, [&](const Coupling& coupling) {
    if (coupling.neighbour < coupling.state || !connects(coupling)) return;
    if (coupling.neighbour >= states)
      return void(toOtherRanks.emplace_back(coupling.state, coupling.neighbour));
    const int first = rootOf(parent, coupling.state), second = rootOf(parent, coupling.neighbour);
    parent[std::max(first, second)] = std::min(first, second);
  });

  std::vector<long long> group(states + couplings.halo().size());
  std::iota(group.begin(), group.end(), couplings.firstState());
  for (int exchange = 0;; ++exchange) {
    for (int i = 0; i < states; ++i) group[i] = group[rootOf(parent, i)];
    couplings.halo().fetch(group.data(), group.data() + states);
    if (exchange == mostLabelExchanges) return group;
    bool changed = false;
    for (const auto& [state, neighbour] : toOtherRanks) {
      long long& own = group[rootOf(parent, state)];
      changed = changed || group[neighbour] < own;
      own = std::min(own, group[neighbour]);
    }
    if (!onAnyRank(couplings.comm(), changed)) return group;
  }
}

}  // namespace RGADI::Details
