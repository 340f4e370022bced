#include "RGADI_EliminationTree.hpp"

#include <numeric>

namespace RGADI::Details::Frontal {
namespace {

/// Liu's algorithm, with path compression.
std::vector<int> parents(const Graph& graph, const std::vector<int>& vertex,
                         const std::vector<int>& column) {
  const int n = static_cast<int>(vertex.size());
  std::vector<int> parent(n, n), ancestor(n, n);
  for (int j = 0; j < n; ++j) {
    for (const int w : graph[vertex[j]]) {
      for (int i = column[w]; i < j;) {
        const int next = ancestor[i];
        ancestor[i] = j;
        if (next == n) parent[i] = j;
        i = next;
      }
    }
  }
  return parent;
}

/// The place of each node in the postorder that keeps siblings in their order.
std::vector<int> postorder(const std::vector<int>& parent) {
  const int n = static_cast<int>(parent.size());
  std::vector<int> size(n + 1, 1), place(n + 1, n);
  for (int j = 0; j < n; ++j) size[parent[j]] += size[j];
  // Once a node is placed, its size is no longer needed: the slot holds the end of its free range.
  std::vector<int>& freeEnd = size;
  freeEnd[n] = n;
  for (int j = n - 1; j >= 0; --j) {
    place[j] = freeEnd[parent[j]] - 1;
    freeEnd[parent[j]] -= size[j];
    freeEnd[j] = place[j];
  }
  return place;
}

/// Row i of L is the union of the paths from its entries in the matrix up to i. Each entry adds 1
/// to its path, and the common ancestor with the previous entry takes the overlap away again
/// (Gilbert, Ng and Peyton).
std::vector<int> countsBelow(const Graph& graph, const EliminationTree& tree) {
  const int n = tree.eliminated();
  std::vector<int> count(n + 1, 0), previous(graph.size(), -1), ancestor(n + 1);
  std::iota(ancestor.begin(), ancestor.end(), 0);
  const auto unfinishedAncestor = [&](int i) {
    while (ancestor[i] != i) i = ancestor[i] = ancestor[ancestor[i]];
    return i;
  };
  for (int j = 0; j < n; ++j) {
    if (previous[j] >= 0) --count[j];
    for (const int w : graph[tree.vertex[j]]) {
      const int i = tree.column[w];
      if (i < j) continue;
      ++count[j];
      if (previous[i] >= 0) --count[unfinishedAncestor(previous[i])];
      previous[i] = j;
    }
    ancestor[j] = tree.parent[j];
    count[tree.parent[j]] += count[j];
  }
  count.pop_back();
  return count;
}

}  // namespace

double EliminationTree::flops() const {
  double sum = 0;
  for (const int count : below) sum += (count + 1.0) * (count + 1.0);
  return sum;
}

EliminationTree eliminationTree(const Graph& graph, const std::vector<int>& order) {
  const int n = static_cast<int>(order.size());
  EliminationTree tree;
  tree.column.resize(graph.size());
  std::iota(tree.column.begin() + n, tree.column.end(), n);
  for (int j = 0; j < n; ++j) tree.column[order[j]] = j;
  const std::vector<int> parent = parents(graph, order, tree.column), place = postorder(parent);
  tree.vertex.resize(n);
  tree.parent.resize(n);
  for (int j = 0; j < n; ++j) {
    tree.vertex[place[j]] = order[j];
    tree.column[order[j]] = place[j];
    tree.parent[place[j]] = place[parent[j]];
  }
  tree.below = countsBelow(graph, tree);
  return tree;
}

}  // namespace RGADI::Details::Frontal
