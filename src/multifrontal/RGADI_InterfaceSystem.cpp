#include "RGADI_InterfaceSystem.hpp"

#include <numeric>
#include <utility>

#include "RGADI_FillOrdering.hpp"

namespace RGADI::Details::Frontal {
namespace {

/// For each index below `count`, the lists that hold it.
IndexLists transposed(const IndexLists& lists, int count) {
  IndexLists result;
  result.start.assign(count + 2, 0);
  for (const int i : lists.index) ++result.start[i + 2];
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.index.resize(lists.index.size());
  for (int list = 0; list < lists.size(); ++list) {
    for (const int i : lists[list]) result.index[result.start[i + 1]++] = list;
  }
  result.start.pop_back();
  return result;
}

/// With `centers`, each clique is only a star around its center. That has the same fill, if the
/// center is eliminated first.
Graph interfaceGraph(const InterfaceSystem& interface, const std::vector<int>& centers = {}) {
  const int n = interface.entries.size();
  const IndexLists cliquesOf = transposed(interface.cliques, n);
  Graph graph;
  std::vector<int> seenBy(n, -1);
  for (int v = 0; v < n; ++v) {
    seenBy[v] = v;
    const auto include = [&](int w) {
      if (std::exchange(seenBy[w], v) != v) graph.index.push_back(w);
    };
    for (const int w : interface.entries[v]) include(w);
    for (const int clique : cliquesOf[v]) {
      if (centers.empty() || centers[clique] == v) {
        for (const int w : interface.cliques[clique]) include(w);
      } else {
        include(centers[clique]);
      }
    }
    graph.close();
  }
  return graph;
}

Multipliers multipliersOf(const InterfaceSystem& interface, std::size_t perEntry) {
  const IndexLists& entries = interface.entries;
  Multipliers multipliers{std::vector<char>(entries.size()), interface.cliques.size() == 0};
  for (int v = 0; v < entries.size(); ++v) {
    const std::size_t k = std::find(entries[v].begin(), entries[v].end(), v) - entries.index.data();
    if (interface.values[perEntry * k] == 0 && interface.values[perEntry * k + 1] == 0)
      multipliers.contains[v] = 1;
  }
  return multipliers;
}

void addElements(FrontalMatrix& matrix, const IndexLists& cliques, const std::vector<int>& column) {
  std::size_t offset = 0;
  for (int c = 0; c < cliques.size(); ++c) {
    std::vector<int> rows;
    for (const int v : cliques[c]) rows.push_back(column[v]);
    std::sort(rows.begin(), rows.end());
    matrix.elements.push_back({std::move(rows), offset});
    offset += matrix.sides * triangle(cliques[c].size());
  }
  std::stable_sort(matrix.elements.begin(), matrix.elements.end(),
                   [](const auto& x, const auto& y) { return x.rows[0] < y.rows[0]; });
}

}  // namespace

std::vector<int> analyzeInterface(FrontalMatrix& matrix, const InterfaceSystem& interface) {
  const int n = interface.entries.size();
  const std::size_t perEntry = 2 * matrix.sides;
  const Multipliers multipliers = multipliersOf(interface, perEntry);
  const auto comesFirst = [&](int v, int w) {
    return std::pair(multipliers.contains[v], v) < std::pair(multipliers.contains[w], w);
  };
  std::vector<int> centers;
  bool isDense = false;
  for (int c = 0; c < interface.cliques.size(); ++c) {
    const Span<int> clique = interface.cliques[c];
    centers.push_back(*std::min_element(clique.begin(), clique.end(), comesFirst));
    isDense = isDense || clique.size() == n;
  }
  // If one clique holds every row, all orders are equally good.
  std::vector<int> given(n);
  std::iota(given.begin(), given.end(), 0);
  std::sort(given.begin(), given.end(), comesFirst);
  const Graph graph = isDense ? interfaceGraph(interface, centers) : interfaceGraph(interface);
  EliminationTree tree =
      isDense ? eliminationTree(graph, given) : orderForLittleFill(graph, n, multipliers);
  matrix.nodes = findSupernodes(graph, tree);

  for (int j = 0; j < n; ++j) {
    const int v = tree.vertex[j];
    for (std::size_t k = interface.entries.start[v]; k < interface.entries.start[v + 1]; ++k) {
      const int row = tree.column[interface.entries.index[k]];
      if (row < j) continue;
      matrix.entries.index.push_back(row);
      const double* const values = interface.values.data() + perEntry * k;
      matrix.values.insert(matrix.values.end(), values, values + perEntry);
    }
    matrix.entries.close();
  }
  addElements(matrix, interface.cliques, tree.column);
  return std::move(tree.column);
}

}  // namespace RGADI::Details::Frontal
