#include "RGADI_Multipliers.hpp"

#include <numeric>
#include <utility>

namespace RGADI::Details::Frontal {

// A leading block is regular if the constraints in it are independent on the unknowns in it.
namespace {

class Delays {
 public:
  Delays(const Graph& graph, const std::vector<int>& order, const std::vector<char>& multipliers)
      : graph_(graph), order_(order), multipliers_(multipliers), place_(order.size()) {
    for (int j = 0; j < count(); ++j) place_[order[j]] = j;
  }

  /// Whether no unknown is in more than two constraints, as fluxes between cells and in networks.
  bool formNetwork() const {
    return std::all_of(order_.begin(), order_.end(), [&](int v) {
      return isMultiplier(v) || std::count_if(graph_[v].begin(), graph_[v].end(),
                                              [&](int w) { return isMultiplier(w); }) <= 2;
    });
  }

  /// Whole constraints are independent, so each multiplier follows the last of its unknowns.
  std::vector<int> afterAllUnknowns() const {
    std::vector<int> earliest = place_;
    for (const int v : order_)
      for (const int w : graph_[v])
        if (isMultiplier(v) && w < count() && !isMultiplier(w))
          earliest[v] = std::max(earliest[v], place_[w]);
    return earliest;
  }

  /// In a network, each unknown that joins two groups of constraints makes one more of them
  /// independent (de Niet and Wubs). So one multiplier of each group waits, and no other.
  std::vector<int> afterJoiningUnknowns() const {
    const int ground = count();
    std::vector<int> earliest = place_, waiting(count() + 1);
    std::iota(waiting.begin(), waiting.end(), 0);
    const auto waitingOf = [&](int v) {
      while (waiting[v] != v) v = waiting[v] = waiting[waiting[v]];
      return v;
    };
    for (const int v : order_)
      if (isMultiplier(v)) earliest[v] = count();
    for (const int v : order_) {
      if (isMultiplier(v)) continue;
      int first = ground, second = ground;
      for (const int w : graph_[v])
        if (isMultiplier(w)) second = std::exchange(first, waitingOf(w));
      if (first == second) continue;
      if (first == ground || (second != ground && place_[second] < place_[first]))
        std::swap(first, second);
      earliest[first] = std::max(place_[first], place_[v]);
      waiting[first] = second;
    }
    return earliest;
  }

 private:
  int count() const { return static_cast<int>(order_.size()); }
  bool isMultiplier(int v) const { return v < count() && multipliers_[v] != 0; }

  const Graph& graph_;
  const std::vector<int>& order_;
  const std::vector<char>& multipliers_;
  std::vector<int> place_;
};

}  // namespace

std::vector<int> withMultipliersDelayed(const Graph& graph, std::vector<int> order,
                                        const Multipliers& multipliers) {
  const std::vector<char>& contains = multipliers.contains;
  if (std::count(contains.begin(), contains.end(), 1) == 0) return order;
  const Delays delays(graph, order, contains);
  const std::vector<int> earliest = multipliers.edgesAreEntries && delays.formNetwork()
                                        ? delays.afterJoiningUnknowns()
                                        : delays.afterAllUnknowns();
  std::stable_sort(order.begin(), order.end(), [&](int v, int w) {
    return std::pair(earliest[v], contains[v]) < std::pair(earliest[w], contains[w]);
  });
  return order;
}

}  // namespace RGADI::Details::Frontal
