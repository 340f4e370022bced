#include "RGADI_Substructure.hpp"

#include "RGADI_FillOrdering.hpp"
#include "RGADI_InterfaceRows.hpp"
#include "RGADI_InterfaceSystem.hpp"

namespace RGADI::Details::Frontal {
namespace {

/// The edges that have an end in the interior.
Graph interiorGraph(const PencilRows& rows, const Vertices& vertices) {
  Graph graph;
  reserveLarge(graph.start, vertices.size() + 1);
  reserveLarge(graph.index, rows.column.size());
  std::vector<std::pair<int, int>> fromInterface;
  for (int v = 0; v < vertices.interior(); ++v) {
    const int i = vertices.interiorRows[v];
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const int w = vertices(rows.column[k]);
      if (w != v) graph.index.push_back(w);
      if (w >= vertices.interior()) fromInterface.emplace_back(w, v);
    }
    graph.close();
  }
  std::sort(fromInterface.begin(), fromInterface.end());
  for (auto edge = fromInterface.begin(); graph.size() < vertices.size(); graph.close()) {
    for (; edge != fromInterface.end() && edge->first == graph.size(); ++edge) {
      graph.index.push_back(edge->second);
    }
  }
  return graph;
}

/// Appends the values that belong in a column, from entry k of the row with the same number.
void appendValues(std::vector<double>& values, const PencilRows& rows, std::size_t k) {
  if (!rows.symmetric) {
    values.push_back(rows.aTransposed[k]);
    values.push_back(rows.eTransposed[k]);
  }
  values.push_back(rows.a[k]);
  values.push_back(rows.e[k]);
}

/// Finds the tree if it is null. Returns the column of each vertex.
std::vector<int> analyzeInterior(FrontalMatrix& matrix, const PencilRows& rows,
                                 const Vertices& vertices,
                                 std::shared_ptr<const EliminationTree>& known) {
  std::size_t entries = vertices.interior();
  {
    const Graph graph = interiorGraph(rows, vertices);
    if (!known) {
      Multipliers multipliers;
      for (const int i : vertices.interiorRows)
        multipliers.contains.push_back(lacksDiagonal(rows, i) ? 1 : 0);
      known = std::make_shared<EliminationTree>(
          orderForLittleFill(graph, vertices.interior(), multipliers));
    }
    matrix.nodes = findSupernodes(graph, *known);
    entries += graph.index.size() / 2;
  }
  const EliminationTree& tree = *known;
  reserveLarge(matrix.entries.start, tree.eliminated() + 1);
  reserveLarge(matrix.entries.index, entries);
  reserveLarge(matrix.values, 2 * matrix.sides * entries);
  for (int j = 0; j < tree.eliminated(); ++j) {
    const int i = vertices.interiorRows[tree.vertex[j]];
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const int row = tree.column[vertices(rows.column[k])];
      if (row < j) continue;
      matrix.entries.index.push_back(row);
      appendValues(matrix.values, rows, k);
    }
    matrix.entries.close();
  }
  return tree.column;
}

IndexLists concatenatedLists(const Comm& comm, const IndexLists& mine) {
  std::vector<int> sizes(mine.size());
  for (int i = 0; i < mine.size(); ++i) sizes[i] = mine[i].size();
  IndexLists all;
  for (const int size : concatenated(comm, sizes)) all.start.push_back(all.start.back() + size);
  all.index = concatenated(comm, mine.index);
  return all;
}

InterfaceSystem gatherInterface(const Comm& comm, const PencilRows& rows, const Vertices& vertices,
                                const Supernodes& interior) {
  InterfaceSystem mine;
  for (const int i : vertices.interfaceRows) {
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const int w = vertices(rows.column[k]) - vertices.interior();
      if (w < 0) continue;
      mine.entries.index.push_back(w);
      appendValues(mine.values, rows, k);
    }
    mine.entries.close();
  }
  for (const int root : interior.roots) {
    for (const int row : interior.rows[root])
      mine.cliques.index.push_back(row - vertices.interior());
    mine.cliques.close();
  }
  return {concatenatedLists(comm, mine.entries), concatenated(comm, mine.values),
          concatenatedLists(comm, mine.cliques)};
}

/// Where the values of each rank's updates start among those of all ranks.
std::vector<std::size_t> elementStarts(const Comm& comm, const FrontalMatrix& interior) {
  long long mine = 0;
  for (const int root : interior.nodes.roots) {
    mine += interior.sides * triangle(interior.nodes.rows[root].size());
  }
  std::vector<std::size_t> start{0};
  for (const long long count : concatenated(comm, std::vector{mine}))
    start.push_back(start.back() + count);
  return start;
}

FactorCost costOf(const Comm& comm, const Substructure& analysis) {
  const Supernodes &own = analysis.interior.nodes, &shared = analysis.interface.nodes;
  const double sides = analysis.interior.sides;
  FactorCost cost;
  cost.interfaceFlops = sides * shared.flops;
  cost.flops = maxOverRanks(comm, sides * own.flops) + cost.interfaceFlops;
  cost.entries = maxOverRanks(comm, sides * (own.offDiagonals + shared.offDiagonals) + own.order);
  for (const Supernodes* nodes : {&own, &shared})
    for (int s = 0; s < nodes->size(); ++s)
      cost.updates += sides * static_cast<double>(triangle(nodes->rows[s].size()));
  cost.updates = maxOverRanks(comm, cost.updates);
  return cost;
}

void keepSymmetricPart(FrontalMatrix& matrix) {
  const std::size_t sides = std::exchange(matrix.sides, 1);
  std::vector<double>& values = matrix.values;
  std::size_t k = 0;
  for (int j = 0; j < matrix.entries.size(); ++j) {
    for (const int row : matrix.entries[j]) {
      const double a = (values[2 * sides * k] + values[2 * sides * (k + 1) - 2]) / 2;
      values[2 * k] = row == j ? a + diagonalRounding * std::abs(a) : a;
      values[2 * k++ + 1] = row == j ? 1 : 0;
    }
  }
  values.resize(2 * k);
  for (FrontalMatrix::Element& element : matrix.elements) element.offset /= sides;
}

}  // namespace

Substructure symmetricPartOf(Substructure analysis) {
  for (std::size_t& start : analysis.elementStart) start /= analysis.interior.sides;
  keepSymmetricPart(analysis.interior);
  keepSymmetricPart(analysis.interface);
  return analysis;
}

std::optional<Substructure> analyzeSubstructure(const Comm& comm, const PencilRows& rows,
                                                int threads,
                                                std::shared_ptr<const EliminationTree> tree) {
  const InterfaceRows interface = findInterfaceRows(comm, rows);
  if (interface.tooMany || maxOverRanks(comm, rows.column.size()) > largestGraph)
    return std::nullopt;
  const Vertices vertices(comm, rows, interface);

  Substructure result;
  result.comm = &comm;
  FrontalMatrix& interior = result.interior;
  interior.sides = result.interface.sides = rows.symmetric ? 1 : 2;
  result.tree = std::move(tree);
  std::vector<int> column = analyzeInterior(interior, rows, vertices, result.tree);
  result.elementStart = elementStarts(comm, interior);
  if (2.0 * result.elementStart.back() / interior.sides > mostInterfaceEntries) return std::nullopt;

  const std::vector<int> interfaceColumn =
      analyzeInterface(result.interface, gatherInterface(comm, rows, vertices, interior.nodes));
  // Renumbering without sorting keeps the rows of all interior fronts in one common order.
  for (std::vector<int>* indices : {&column, &interior.entries.index, &interior.nodes.rows.index}) {
    for (int& i : *indices) {
      if (i >= vertices.interior())
        i = vertices.interior() + interfaceColumn[i - vertices.interior()];
    }
  }
  interior.threads = result.interface.threads = threads;
  interior.subtrees = splitIntoSubtrees(interior.nodes, threads);
  result.unknown.resize(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) result.unknown[i] = column[vertices(rows.firstRow + i)];
  result.cost = costOf(comm, result);
  return result;
}

}  // namespace RGADI::Details::Frontal
