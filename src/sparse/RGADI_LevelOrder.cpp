#include "RGADI_LevelOrder.hpp"

#include "RGADI_Pages.hpp"

namespace RGADI::Details {

LevelOrder levelOrder(const Graph& graph) {
  LevelSearch search(graph);
  std::vector<int> hubs;
  for (int v = 0, degree = hubDegree(graph.size()); v < graph.size(); ++v) {
    if (graph[v].size() <= degree) continue;
    hubs.push_back(v);
    search.remove(v);
  }
  LevelOrder order;
  reserveLarge(order.vertices, graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    if (search.isRemoved(v)) continue;
    search.run(v);
    search.run(search.farthest());
    for (int l = 0; l < search.levels(); ++l)
      order.widestLevel = std::max(order.widestLevel, search.level(l).size());
    order.vertices.insert(order.vertices.end(), search.reached().begin(), search.reached().end());
    for (const int w : search.reached()) search.remove(w);
  }
  order.vertices.insert(order.vertices.end(), hubs.begin(), hubs.end());
  return order;
}

Graph localGraph(const PencilRows& rows) {
  Graph graph;
  reserveLarge(graph.start, rows.rows() + 1);
  reserveLarge(graph.index, rows.column.size());
  for (int i = 0; i < rows.rows(); ++i) {
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      if (rows.owns(rows.column[k]) && rows.column[k] != rows.firstRow + i)
        graph.index.push_back(static_cast<int>(rows.column[k] - rows.firstRow));
    graph.close();
  }
  return graph;
}

Numbering localLevelNumbering(const Comm& comm, const PencilRows& rows) {
  std::vector<long long> place(rows.rows());
  long long next = rows.firstRow;
  const LevelOrder order = levelOrder(localGraph(rows));
  for (const int v : order.vertices) place[v] = next++;
  return {std::move(place), RowOwners(comm, rows.rows())};
}

}  // namespace RGADI::Details
