#include "RGADI_FillOrdering.hpp"

#include <trilinos_amd.h>
#include <trilinos_camd.h>

#include <numeric>
#include <optional>

#include "RGADI_Dissection.hpp"
#include "RGADI_HostThreads.hpp"
#include "RGADI_Scotch.hpp"

namespace RGADI::Details::Frontal {
namespace {

// No ordering does much better than a fill of a quarter.
constexpr double tightEnvelope = 1.25;

/// With fewer flops for each entry of the graph, another ordering costs more than it can save.
struct FlopsWorthOrdering {
  double levels, scotch;
};
/// Levels are the best separators of a grid. On a mesh they gain little in the plane, and Scotch
/// saves a third in space, in five times their time.
constexpr FlopsWorthOrdering onAGrid{500, 2e5}, onAMesh{2000, 1e4};

/// The neighbours of a vertex in a grid are not each other's, as most are in a mesh of elements.
bool isLikeAGrid(const Graph& graph) {
  constexpr int samples = 64;
  int inTriangles = 0;
  for (int sample = 0; sample < samples; ++sample) {
    const Span<int> around = graph[static_cast<int>(1LL * graph.size() * sample / samples)];
    if (around.size() == 0) continue;
    const Span<int> next = graph[around[0]];
    if (std::find_first_of(next.begin(), next.end(), around.begin(), around.end()) != next.end())
      ++inTriangles;
  }
  return 2 * inTriangles < samples;
}

/// The given order or its reverse, if its envelope leaves next to no room for fill.
std::optional<std::vector<int>> bandOrder(const Graph& graph, int eliminated) {
  double edges = 0, envelope = 0, keptForward = 0, keptBackward = 0;
  for (int v = 0; v < graph.size(); ++v) {
    if (graph[v].size() == 0) continue;
    const auto [low, high] = std::minmax_element(graph[v].begin(), graph[v].end());
    edges += 0.5 * graph[v].size();
    if (v < eliminated) {
      envelope += std::max(0, v - *low);
    } else {
      keptForward += eliminated - *low;
      keptBackward += *high + 1;
    }
  }
  if (std::max(envelope, std::min(keptForward, keptBackward)) > tightEnvelope * edges)
    return std::nullopt;
  std::vector<int> order(eliminated);
  std::iota(order.begin(), order.end(), 0);
  if (keptBackward < keptForward) std::reverse(order.begin(), order.end());
  return order;
}

/// Approximate minimum degree, with the other vertices held back. The inner routines of AMD and
/// CAMD take the graph as it is; the outer ones would check, sort and symmetrize it first.
/// They run on one thread, so a second one, if there is any, calls `meanwhile`.
std::vector<int> minimumDegreeOrder(const Graph& graph, int eliminated,
                                    const std::function<void()>& meanwhile) {
  const int n = graph.size(), used = static_cast<int>(graph.index.size());
  const int capacity = used + used / 5 + n;
  std::vector<int> start(graph.start.begin(), graph.start.end()), lists(capacity), length(n);
  std::copy(graph.index.begin(), graph.index.end(), lists.begin());
  for (int v = 0; v < n; ++v) length[v] = graph[v].size();
  std::vector<int> order(n), workspace(7 * (std::size_t{1} + n));
  const auto work = [&](int part) { return workspace.data() + part * (std::size_t{1} + n); };
  std::vector<int> stages(eliminated == n ? 0 : n);
  if (!stages.empty()) std::fill(stages.begin() + eliminated, stages.end(), 1);
  onEachThread(std::min(2, hostThreads()), [&](int thread) {
    if (thread == 1) {
      meanwhile();
    } else if (stages.empty()) {
      trilinos_amd_2(n, start.data(), lists.data(), length.data(), capacity, used, work(0), work(1),
                     order.data(), work(2), work(3), work(4), work(5), nullptr, nullptr);
    } else {
      trilinos_camd_2(n, start.data(), lists.data(), length.data(), capacity, used, work(0),
                      work(1), order.data(), work(2), work(3), work(4), work(5), nullptr, nullptr,
                      stages.data(), work(6));
    }
  });
  order.erase(std::remove_if(order.begin(), order.end(), [&](int v) { return v >= eliminated; }),
              order.end());
  return order;
}

}  // namespace

EliminationTree orderForLittleFill(const Graph& graph, int eliminated,
                                   const Multipliers& multipliers) {
  const auto treeOf = [&](const std::vector<int>& order) {
    return eliminationTree(graph, withMultipliersDelayed(graph, order, multipliers));
  };
  if (const auto order = bandOrder(graph, eliminated)) return treeOf(*order);

  Dissection dissection(graph, eliminated);
  EliminationTree greedy =
      treeOf(minimumDegreeOrder(graph, eliminated, [&] { dissection.order(); }));
  const auto entries = static_cast<double>(graph.index.size());
  const bool likeAGrid = isLikeAGrid(graph);
  if (greedy.flops() < (likeAGrid ? onAGrid : onAMesh).levels * entries) return greedy;

  EliminationTree nested = treeOf(dissection.order());
  EliminationTree best = nested.flops() < greedy.flops() ? std::move(nested) : std::move(greedy);
  if (best.flops() < (likeAGrid ? onAGrid : onAMesh).scotch * entries) return best;
  const std::optional<std::vector<int>> order = scotchOrder(graph, eliminated);
  if (!order) return best;
  EliminationTree multilevel = treeOf(*order);
  return multilevel.flops() < best.flops() ? std::move(multilevel) : std::move(best);
}

}  // namespace RGADI::Details::Frontal
