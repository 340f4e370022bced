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
  std::vector<int> centers;
  bool isDense = false;
  for (int c = 0; c < interface.cliques.size(); ++c) {
    centers.push_back(interface.cliques[c][0]);
    isDense = isDense || interface.cliques[c].size() == n;
  }
  // If one clique holds every row, all orders are equally good.
  std::vector<int> given(n);
  std::iota(given.begin(), given.end(), 0);
  const Graph graph = isDense ? interfaceGraph(interface, centers) : interfaceGraph(interface);
  EliminationTree tree = isDense ? eliminationTree(graph, given) : orderForLittleFill(graph, n);
  matrix.nodes = findSupernodes(graph, tree);

  const std::size_t perEntry = 2 * matrix.sides;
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
