#include "RGADI_Supernodes.hpp"

namespace RGADI::Details::Frontal {
namespace {

/// A few stored zeros cost less than one more front.
constexpr double freeZeros = 4, freeZeroShare = 0.03;

bool isWorthPadding(double zeros, double entries) {
  return zeros <= freeZeros + freeZeroShare * entries;
}

/// Joins each run of columns with equal rows to the run before it, if that is a child with nearly
/// the same rows.
std::vector<int> relaxedRuns(const EliminationTree& tree) {
  const int n = tree.eliminated();
  std::vector<int> firstColumn;
  double zeros = 0;
  for (int first = 0, last = 0; first < n; first = last) {
    last = first + 1;
    while (last < n && tree.parent[last - 1] == last &&
           tree.below[last - 1] == tree.below[last] + 1) {
      ++last;
    }
    if (first > 0 && tree.parent[first - 1] == first) {
      const double childPivots = first - firstColumn.back(), pivots = last - firstColumn.back();
      zeros += childPivots * (tree.below[first] + 1 - tree.below[first - 1]);
      if (isWorthPadding(zeros, pivots * (0.5 * (pivots + 1) + tree.below[last - 1]))) continue;
    }
    firstColumn.push_back(first);
    zeros = 0;
  }
  firstColumn.push_back(n);
  return firstColumn;
}

void countWork(Supernodes& nodes, int pivots, int rows) {
  nodes.offDiagonals += triangle(pivots - 1) + static_cast<std::size_t>(pivots) * rows;
  nodes.largestFront = std::max(nodes.largestFront, pivots + rows);
  for (int k = 1; k <= pivots; ++k) nodes.flops += static_cast<double>(rows + k) * (rows + k);
}

}  // namespace

Supernodes findSupernodes(const Graph& graph, const EliminationTree& tree) {
  Supernodes nodes;
  nodes.order = graph.size();
  nodes.firstColumn = relaxedRuns(tree);
  const int count = static_cast<int>(nodes.firstColumn.size()) - 1;
  nodes.children.assign(count, 0);
  nodes.rows.start.resize(count + 1);
  for (int s = 0; s < count; ++s) {
    nodes.rows.start[s + 1] = nodes.rows.start[s] + tree.below[nodes.firstColumn[s + 1] - 1];
  }
  nodes.rows.index.resize(nodes.rows.start.back());

  std::vector<int> seenBy(graph.size(), -1);
  std::vector<int>& waiting = nodes.roots;
  std::size_t stack = 0;
  for (int s = 0; s < count; ++s) {
    const int last = nodes.firstColumn[s + 1];
    int *const rows = nodes.rows.index.data() + nodes.rows.start[s], *end = rows;
    const auto include = [&](int row) {
      if (row < last || seenBy[row] == s) return;
      seenBy[row] = s;
      *end++ = row;
    };
    for (; !waiting.empty() && nodes.rows[waiting.back()][0] < last; waiting.pop_back()) {
      const Span<int> childRows = nodes.rows[waiting.back()];
      for (const int row : childRows) include(row);
      stack -= triangle(childRows.size());
      ++nodes.children[s];
    }
    for (int j = nodes.firstColumn[s]; j < last; ++j) {
      for (const int w : graph[tree.vertex[j]]) include(tree.column[w]);
    }
    std::sort(rows, end);
    if (end != rows) waiting.push_back(s);
    stack += triangle(end - rows);
    nodes.largestStack = std::max(nodes.largestStack, stack);
    countWork(nodes, nodes.pivots(s), nodes.rows[s].size());
  }
  return nodes;
}

}  // namespace RGADI::Details::Frontal
