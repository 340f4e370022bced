#include "RGADI_Dissection.hpp"

#include <limits>
#include <utility>

namespace RGADI::Details::Frontal {
namespace {

/// A cut that splits off less than a twentieth would make the tree too deep.
constexpr double worstImbalance = 20;
/// A second and a third search are made if this many flops a vertex depend on the separator.
constexpr double flopsForSecondSearch = 4, flopsForThirdSearch = 100;

struct Cut {
  double cost;
  std::vector<int>& separator;
};

/// Replaces the cut if a level of the search has a lower cost, |S| / (|A| |B|).
void improve(Cut& cut, const Graph& graph, const LevelSearch& search) {
  const int total = search.reached().size();
  int best = 0;
  for (int l = 1; l + 1 < search.levels(); ++l) {
    const double before = search.countBefore(l), after = total - search.countBefore(l + 1);
    if (worstImbalance * std::min(before, after) < total) continue;
    const double cost = search.level(l).size() / (before * after);
    if (cost < cut.cost) {
      cut.cost = cost;
      best = l;
    }
  }
  if (best == 0) return;
  cut.separator.clear();
  const auto isBeyond = [&](int w) { return search.levelOf(w) > best; };
  for (const int v : search.level(best)) {
    if (std::any_of(graph[v].begin(), graph[v].end(), isBeyond)) cut.separator.push_back(v);
  }
}

/// The separator of the component that was searched last, or all of it if it has none.
void findCut(Cut& cut, const Graph& graph, LevelSearch& search) {
  cut.cost = std::numeric_limits<double>::infinity();
  cut.separator.clear();
  improve(cut, graph, search);
  // Each search starts where the last one ended. Its cost is linear in the component, and must be
  // small next to the flops that depend on the separator.
  const double size = search.reached().size();
  for (const double flopsPerVertex : {flopsForSecondSearch, flopsForThirdSearch}) {
    const auto width = static_cast<double>(cut.separator.size());
    if (width > 0 ? width * width * width < flopsPerVertex * size : size <= 2) break;
    search.run(search.farthest());
    improve(cut, graph, search);
  }
  if (cut.separator.empty()) cut.separator.assign(search.reached().begin(), search.reached().end());
}

}  // namespace

Dissection::Dissection(const Graph& graph, int eliminated)
    : graph_(graph), search_(graph), order_(eliminated) {
  separator_.reserve(eliminated);
}

const std::vector<int>& Dissection::order() {
  if (std::exchange(done_, true)) return order_;
  const int eliminated = static_cast<int>(order_.size());
  auto unplacedEnd = order_.end();
  const auto placeLast = [&](int v) {
    *--unplacedEnd = v;
    search_.remove(v);
  };
  for (int v = eliminated; v < graph_.size(); ++v) search_.remove(v);
  for (int v = 0, degree = hubDegree(graph_.size()); v < eliminated; ++v) {
    if (graph_[v].size() > degree) placeLast(v);
  }
  // A separator is placed before anything that it separates, so it is eliminated later.
  Cut cut{0, separator_};
  for (int v = 0; v < eliminated; ++v) {
    while (!search_.isRemoved(v)) {
      search_.run(v);
      findCut(cut, graph_, search_);
      for (const int w : cut.separator) placeLast(w);
    }
  }
  return order_;
}

}  // namespace RGADI::Details::Frontal
