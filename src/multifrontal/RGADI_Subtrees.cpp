#include "RGADI_Subtrees.hpp"

#include <algorithm>
#include <numeric>

namespace RGADI::Details::Frontal {

namespace {

/// An entry of a factor costs about as much as this many flops, with its assembly and its sweeps.
constexpr double flopsForAnEntry = 1000;
/// Separators come in chains of supernodes, so the search goes well beyond one split for a thread.
constexpr int splitsForAThread = 32;
/// A split that saves less is not worth its memory.
constexpr double largestTimeShare = 0.9;

std::size_t entriesOf(const Supernodes& nodes, int s) {
  return triangle(nodes.pivots(s) - 1) +
         static_cast<std::size_t>(nodes.pivots(s)) * nodes.rows[s].size();
}

struct Forest {
  explicit Forest(const Supernodes& nodes) : first(nodes.size()), workBefore(nodes.size() + 1) {
    for (int s = 0; s < nodes.size(); ++s) {
      first[s] = s;
      for (int child = 0; child < nodes.children[s]; ++child) first[s] = first[first[s] - 1];
      const double order = nodes.pivots(s) + nodes.rows[s].size();
      workBefore[s + 1] = workBefore[s] + static_cast<double>(entriesOf(nodes, s) + 1) *
                                              (1 + order / flopsForAnEntry);
    }
  }

  double work(int root) const { return workBefore[root + 1] - workBefore[first[root]]; }
  /// Appends the roots of the trees that fill [begin, end).
  void addRoots(int begin, int end, std::vector<int>& roots) const {
    for (int root = end - 1; root >= begin; root = first[root] - 1) roots.push_back(root);
  }

  /// The first supernode of the subtree under each.
  std::vector<int> first;
  std::vector<double> workBefore;
};

struct Assignment {
  std::vector<std::pair<int, int>> rootAndThread;
  double time = 0;
};

/// The heaviest subtree first, each to the thread with the least work. `roots` ends up ascending in
/// work.
Assignment assign(const Forest& forest, std::vector<int>& roots, int threads) {
  std::stable_sort(roots.begin(), roots.end(),
                   [&](int a, int b) { return forest.work(a) < forest.work(b); });
  std::vector<double> loads(threads);
  Assignment assignment;
  for (auto root = roots.rbegin(); root != roots.rend(); ++root) {
    const auto idlest = std::min_element(loads.begin(), loads.end());
    *idlest += forest.work(*root);
    assignment.rootAndThread.emplace_back(*root, static_cast<int>(idlest - loads.begin()));
  }
  const double above = forest.workBefore.back() - std::accumulate(loads.begin(), loads.end(), 0.0);
  assignment.time = above + *std::max_element(loads.begin(), loads.end());
  return assignment;
}

/// Splits the heaviest subtree again and again, after Geist and Ng, and keeps the best state.
Assignment bestAssignment(const Forest& forest, int threads) {
  std::vector<int> roots;
  forest.addRoots(0, static_cast<int>(forest.first.size()), roots);
  Assignment best{{}, largestTimeShare * forest.workBefore.back()};
  for (int split = 0; split < splitsForAThread * threads && !roots.empty(); ++split) {
    if (Assignment next = assign(forest, roots, threads); next.time < best.time)
      best = std::move(next);
    const int heaviest = roots.back();
    roots.pop_back();
    forest.addRoots(forest.first[heaviest], heaviest, roots);
  }
  return best;
}

void measureWorkspace(const Supernodes& nodes, const Subtree& subtree, Subtrees& result) {
  std::vector<std::size_t> stack{0};
  for (int s = subtree.first; s < subtree.last; ++s) {
    stack.resize(stack.size() - nodes.children[s]);
    stack.push_back(stack.back() + triangle(nodes.rows[s].size()));
    result.largestStack = std::max(result.largestStack, stack.back());
    result.largestFront = std::max(result.largestFront, nodes.pivots(s) + nodes.rows[s].size());
  }
}

}  // namespace

Subtrees splitIntoSubtrees(const Supernodes& nodes, int threads) {
  if (threads == 1) return {};
  const Forest forest(nodes);
  Assignment assignment = bestAssignment(forest, threads);
  if (assignment.rootAndThread.empty()) return {};
  std::sort(assignment.rootAndThread.begin(), assignment.rootAndThread.end());
  std::vector<std::size_t> entriesBefore(nodes.size() + 1);
  for (int s = 0; s < nodes.size(); ++s)
    entriesBefore[s + 1] = entriesBefore[s] + entriesOf(nodes, s);

  Subtrees result;
  result.ofThread.resize(threads);
  result.forwardRows = nodes.rows.index;
  std::vector<int> slotOf(nodes.order);
  for (const auto& [root, thread] : assignment.rootAndThread) {
    const int first = forest.first[root], last = root + 1;
    result.ofThread[thread].push_back(static_cast<int>(result.all.size()));
    result.all.push_back(
        {first, last, entriesBefore[first], entriesBefore[last], result.updates, result.slots});
    result.updates += triangle(nodes.rows[root].size());
    for (const int row : nodes.rows[root]) slotOf[row] = nodes.order + result.slots++;
    for (std::size_t k = nodes.rows.start[first]; k < nodes.rows.start[last]; ++k)
      if (int& row = result.forwardRows[k]; row >= nodes.firstColumn[last]) row = slotOf[row];
    measureWorkspace(nodes, result.all.back(), result);
  }
  return result;
}

}  // namespace RGADI::Details::Frontal
