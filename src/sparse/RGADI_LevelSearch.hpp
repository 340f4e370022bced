#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace RGADI::Details {

template <class T>
struct Span {
  const T *first, *last;

  const T* begin() const { return first; }
  const T* end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
  const T& operator[](int i) const { return first[i]; }
};

/// Lists of indices, stored one after another.
struct IndexLists {
  std::vector<std::size_t> start{0};
  std::vector<int> index;

  int size() const { return static_cast<int>(start.size()) - 1; }
  Span<int> operator[](int i) const {
    return {index.data() + start[i], index.data() + start[i + 1]};
  }
  /// Ends the list that holds the indices appended since the last call.
  void close() { start.push_back(index.size()); }
};

/// The neighbours of each vertex, in any order, without repeats and without the vertex itself.
using Graph = IndexLists;

/// A vertex of a higher degree is a hub: it would flatten every level structure.
inline int hubDegree(int vertices) {
  return std::max(16, static_cast<int>(10 * std::sqrt(vertices)));
}

/// Breadth-first search among the vertices that have not been removed. A search allocates nothing.
class LevelSearch {
 public:
  explicit LevelSearch(const Graph& graph)
      : graph_(graph), level_(graph.size(), unseen), queue_(graph.size() + 1) {
    levelStart_.reserve(graph.size() + 2);
  }

  /// Finds the levels of the component of the root.
  void run(int root) {
    for (const int v : reached()) level_[v] = level_[v] == removed ? removed : unseen;
    levelStart_.assign(1, 0);
    queue_[0] = root;
    level_[root] = 0;
    for (int head = 0, tail = 1; head < tail;) {
      levelStart_.push_back(tail);
      const int next = levels();
      for (const int end = tail; head < end; ++head) {
        for (const int w : graph_[queue_[head]]) {
          if (level_[w] != unseen) continue;
          level_[w] = next;
          queue_[tail++] = w;
        }
      }
    }
  }

  void remove(int v) { level_[v] = removed; }
  bool isRemoved(int v) const { return level_[v] == removed; }

  int levels() const { return static_cast<int>(levelStart_.size()) - 1; }
  int levelOf(int v) const { return level_[v]; }
  int countBefore(int level) const { return levelStart_[level]; }
  Span<int> level(int l) const {
    return {queue_.data() + levelStart_[l], queue_.data() + levelStart_[l + 1]};
  }
  Span<int> reached() const { return {queue_.data(), queue_.data() + levelStart_.back()}; }

  /// A vertex of least degree in the last level: a root for more and narrower levels.
  int farthest() const {
    const Span<int> last = level(levels() - 1);
    return *std::min_element(last.begin(), last.end(),
                             [&](int v, int w) { return graph_[v].size() < graph_[w].size(); });
  }

 private:
  static constexpr int unseen = -1, removed = -2;
  const Graph& graph_;
  std::vector<int> level_, queue_, levelStart_{0};
};

}  // namespace RGADI::Details
