#include "RGADI_Dissection.hpp"

#include <limits>
#include <numeric>

namespace RGADI::Details::Frontal {
namespace {

// Minimum degree orders parts of this size as well as further dissection would.
constexpr int smallestPart = 200;
constexpr int deepest = 40;

struct Cut {
  double cost = std::numeric_limits<double>::infinity();
  std::vector<int> separator;
};

/// Replaces the cut if a level of the search has a lower cost, |S| / (|A| |B|).
void improve(Cut& cut, const Graph& graph, const LevelSearch& search) {
  const int total = search.reached().size();
  int best = 0;
  for (int l = 1; l + 1 < search.levels(); ++l) {
    const double before = search.countBefore(l), after = total - search.countBefore(l + 1);
    if (20 * std::min(before, after) < total) continue;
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

class Dissector {
 public:
  Dissector(const Graph& graph, int eliminated)
      : graph_(graph), search_(graph), stage_(graph.size(), 0), visited_(graph.size(), 0) {
    const int hub = hubDegree(graph.size());
    for (int v = 0; v < graph.size(); ++v) {
      if (v >= eliminated) {
        place(v, deepest + 2);
      } else if (graph[v].size() > hub) {
        place(v, deepest + 1);
      }
    }
  }

  /// Each round cuts every component that is left, so a separator may leave any number of them.
  std::vector<int> stages() && {
    for (int stage = deepest; stage > 0 && placed_ < graph_.size(); --stage) {
      for (int v = 0; v < graph_.size(); ++v) {
        if (!search_.isRemoved(v) && visited_[v] != stage) cutComponent(v, stage);
      }
    }
    return std::move(stage_);
  }

 private:
  void place(int v, int stage) {
    stage_[v] = stage;
    search_.remove(v);
    ++placed_;
  }

  void cutComponent(int root, int stage) {
    search_.run(root);
    for (const int v : search_.reached()) visited_[v] = stage;
    Cut cut;
    if (search_.reached().size() > smallestPart) {
      improve(cut, graph_, search_);
      // Each search starts where the last one ended. Another is tried while its cost, linear in
      // the part, is small next to the flops that the separator causes.
      for (int again = 0; again < 2; ++again) {
        if (again > 0 && std::pow(cut.separator.size(), 3) < 100 * search_.reached().size()) break;
        search_.run(search_.farthest());
        improve(cut, graph_, search_);
      }
    }
    for (const int v : cut.separator) place(v, stage);
    if (!cut.separator.empty()) return;
    for (const int v : search_.reached()) place(v, 0);
  }

  const Graph& graph_;
  LevelSearch search_;
  std::vector<int> stage_, visited_;
  int placed_ = 0;
};

}  // namespace

std::vector<int> dissectionStages(const Graph& graph, int eliminated) {
  std::vector<int> stages = Dissector(graph, eliminated).stages();
  std::vector<int> usedUpTo(deepest + 3, 0);
  for (const int stage : stages) usedUpTo[stage] = 1;
  std::partial_sum(usedUpTo.begin(), usedUpTo.end(), usedUpTo.begin());
  for (int& stage : stages) stage = usedUpTo[stage] - 1;
  return stages;
}

}  // namespace RGADI::Details::Frontal
