#include "RGADI_LevelOrder.hpp"

#include "RGADI_Pages.hpp"
namespace RGADI::Details {

namespace {

/// Rank 0 takes about 20 s for this many entries, and holds each in two forms.
constexpr double mostGatheredEntries = 2e8, bytesPerGatheredEntry = 12;
/// Of its memory, beside its share of the matrices.
constexpr double shareForTheGraph = 0.25;

/// The whole graph on rank 0, and none on the others.
Graph gatheredGraph(const Comm& comm, const PencilRows& rows, const Exchange& rowsToRoot) {
  std::vector<std::size_t> lengths(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) lengths[i] = rows.rowStart[i + 1] - rows.rowStart[i];
  const std::vector<long long> columns =
      Exchange(comm, std::vector<int>(rows.column.size(), 0)).forward(rows.column);
  Graph graph;
  reserveLarge(graph.index, columns.size());
  std::size_t k = 0;
  for (const std::size_t length : rowsToRoot.forward(lengths)) {
    for (const std::size_t end = k + length; k < end; ++k)
      if (columns[k] != graph.size()) graph.index.push_back(static_cast<int>(columns[k]));
    graph.close();
  }
  return graph;
}

std::vector<long long> placesIn(const LevelOrder& order, long long first) {
  std::vector<long long> place(order.vertices.size());
  for (const int v : order.vertices) place[v] = first++;
  return place;
}

}  // namespace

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
  return {placesIn(levelOrder(localGraph(rows)), rows.firstRow), RowOwners(comm, rows.rows())};
}

bool graphFitsOneRank(const Comm& comm, const PencilRows& rows) {
  const double entries = sumOverRanks(comm, static_cast<double>(rows.column.size()));
  return entries <= mostGatheredEntries &&
         bytesPerGatheredEntry * entries <= shareForTheGraph * memoryPerRank(comm);
}

Numbering slabNumbering(const Comm& comm, const PencilRows& rows) {
  const Exchange toRoot(comm, std::vector<int>(rows.rows(), 0));
  std::vector<long long> newRow(rows.rows());
  toRoot.backward(placesIn(levelOrder(gatheredGraph(comm, rows, toRoot)), 0).data(), newRow.data());
  const long long order = RowOwners(comm, rows.rows()).total();
  const int ranks = ranksOf(comm);
  std::vector<long long> counts(ranks);
  for (int rank = 0; rank < ranks; ++rank)
    counts[rank] = order * (rank + 1) / ranks - order * rank / ranks;
  return {std::move(newRow), RowOwners(counts)};
}

}  // namespace RGADI::Details
