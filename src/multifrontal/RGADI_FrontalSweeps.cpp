// The triangular solves. Each sweep reads its factor once, strictly up or down through memory.
#include <cstdint>

#include "RGADI_Front.hpp"
#include "RGADI_FrontalFactors.hpp"

namespace RGADI::Details::Frontal {
namespace {

constexpr std::intptr_t lookAhead = 16384;

/// Through an integer, because the address may lie outside the array.
void prefetch(const void* base, std::intptr_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::intptr_t>(base) + bytes),
                     0, 2);
}

/// The columns [first, first + width) of a supernode that ends before the column `last`.
struct Panel {
  int first, last;
  Span<int> rows;
};

/// The supernodes [first, last), with the start and the end of their part of a factor.
struct Stretch {
  int first, last;
  std::size_t firstEntry, lastEntry;
};

Stretch stretchOf(const Subtree& subtree) {
  return {subtree.first, subtree.last, subtree.firstEntry, subtree.lastEntry};
}

/// What lies before subtree t and after the one before it. There is one more gap than subtrees.
Stretch gapBefore(const Supernodes& nodes, const std::vector<Subtree>& subtrees, std::size_t t) {
  const bool isFirst = t == 0, isLast = t == subtrees.size();
  return {isFirst ? 0 : subtrees[t - 1].last, isLast ? nodes.size() : subtrees[t].first,
          isFirst ? 0 : subtrees[t - 1].lastEntry,
          isLast ? nodes.offDiagonals : subtrees[t].firstEntry};
}

template <class Scalar, int count, int widest>
class Sweep {
 public:
  Sweep(const FrontalFactors<Scalar>& factors, Scalar* x) : factors_(factors), x_(x) {}

  /// `rows` takes the place of the supernodes' own.
  void forward(bool transposed, const Stretch& stretch, const int* rows) const {
    const Supernodes& nodes = *factors_.nodes;
    const Scalar* entry = triangleOf(transposed) + stretch.firstEntry;
    auto exchange = firstExchange(stretch.first);
    const auto end = transposed ? exchange : factors_.exchanges.end();
    for (int s = stretch.first; s < stretch.last; ++s) {
      Panel panel{nodes.firstColumn[s],
                  nodes.firstColumn[s + 1],
                  {rows + nodes.rows.start[s], rows + nodes.rows.start[s + 1]}};
      for (; exchange != end && exchange->first < panel.last; ++exchange) swapRows(*exchange);
      for (; panel.first < panel.last; panel.first += panelWidth) {
        withWidth(panel.last - panel.first,
                  [&](auto width) { entry = forward<width>(panel, entry); });
      }
    }
  }

  void backward(bool transposed, const Stretch& stretch) const {
    const Supernodes& nodes = *factors_.nodes;
    const Scalar* entry = triangleOf(!transposed) + stretch.lastEntry;
    auto exchange = std::make_reverse_iterator(firstExchange(stretch.last));
    const auto end = transposed ? factors_.exchanges.rend() : exchange;
    for (int s = stretch.last - 1; s >= stretch.first; --s) {
      const int first = nodes.firstColumn[s], last = nodes.firstColumn[s + 1];
      Panel panel{last - 1 - (last - 1 - first) % panelWidth, last, nodes.rows[s]};
      for (; panel.first >= first; panel.first -= panelWidth) {
        withWidth(last - panel.first, [&](auto width) { entry = backward<width>(panel, entry); });
      }
      for (; exchange != end && exchange->first >= first; ++exchange) swapRows(*exchange);
    }
  }

 private:
  using Row = Lanes<Scalar, count, widest>;

  /// Of this supernode or a later one.
  auto firstExchange(int s) const {
    return std::lower_bound(factors_.exchanges.begin(), factors_.exchanges.end(),
                            std::pair(factors_.nodes->firstColumn[s], 0));
  }
  const Scalar* triangleOf(bool upper) const {
    const Scalar* const second = factors_.triangles[1].data();
    return upper && second != nullptr ? second : factors_.triangles[0].data();
  }

  static Scalar* row(Scalar* x, int i) { return x + static_cast<std::size_t>(i) * count; }

  void swapRows(std::pair<int, int> rows) const {
    std::swap_ranges(row(x_, rows.first), row(x_, rows.first + 1), row(x_, rows.second));
  }

  /// x(i) -= sum over k of L(i, k) x(k). Returns the end of the panel's entries.
  template <int width>
  const Scalar* forward(const Panel panel, const Scalar* entry) const {
    Scalar* const x = x_;
    Row solved[width];
    for (int k = 0; k < width; ++k) {
      solved[k].load(row(x, panel.first + k));
      for (int j = 0; j < k; ++j) solved[k].subtract(*entry++, solved[j]);
      if (k > 0) solved[k].store(row(x, panel.first + k));
    }
    const auto update = [&](int i) {
      Row target;
      target.load(row(x, i));
      prefetch(entry, lookAhead);
      for (int k = 0; k < width; ++k) target.subtract(*entry++, solved[k]);
      target.store(row(x, i));
    };
    if constexpr (width == panelWidth) {
      for (int i = panel.first + width; i < panel.last; ++i) update(i);
    }
    for (const int i : panel.rows) update(i);
    return entry;
  }

  /// x(k) = x(k) / D(k) - sum over i of U(k, i) x(i). Returns the start of the panel's entries.
  template <int width>
  const Scalar* backward(const Panel panel, const Scalar* entry) const {
    Scalar* const x = x_;
    Row sum[width], known;
    for (int k = 0; k < width; ++k) {
      known.load(row(x, panel.first + k));
      sum[k].subtract(-factors_.inverseDiagonal.data()[panel.first + k], known);
    }
    const auto include = [&](int i) {
      known.load(row(x, i));
      entry -= width;
      prefetch(entry, -lookAhead);
      for (int k = 0; k < width; ++k) sum[k].subtract(entry[k], known);
    };
    for (const int* i = panel.rows.end(); i != panel.rows.begin();) include(*--i);
    if constexpr (width == panelWidth) {
      for (int i = panel.last - 1; i >= panel.first + width; --i) include(i);
    }
    for (int k = width - 1; k >= 0; --k) {
      sum[k].store(row(x, panel.first + k));
      for (int j = k - 1; j >= 0; --j) sum[j].subtract(*--entry, sum[k]);
    }
    return entry;
  }

  const FrontalFactors<Scalar>& factors_;
  Scalar* const x_;
};

/// Calls work with the sweep that is compiled for this width and this processor.
template <int count = 1, class Scalar, class Work>
void withSweep(const FrontalFactors<Scalar>& factors, int width, Scalar* x, const Work& work) {
  if constexpr (count < widestSweep<Scalar>) {
    if (width > count) return withSweep<2 * count>(factors, width, x, work);
  }
  withWidestRegisters([&](auto widest) { work(Sweep<Scalar, count, widest>(factors, x)); });
}

}  // namespace

template <class Scalar>
void sweepForward(const FrontalFactors<Scalar>& factors, bool transposed, int width, Scalar* x) {
  const Supernodes& nodes = *factors.nodes;
  const Subtrees& subtrees = *factors.subtrees;
  const auto sweepOver = [&](const Stretch& stretch, const std::vector<int>& rows) {
    withSweep(factors, width, x,
              [&](const auto& sweep) { sweep.forward(transposed, stretch, rows.data()); });
  };
  const auto rowOf = [&](int i) { return x + static_cast<std::size_t>(i) * width; };
  std::fill(rowOf(nodes.order), rowOf(nodes.order + subtrees.slots), Scalar{});
  onEachThread(subtrees.threads(), [&](int thread) {
    for (const int t : subtrees.ofThread[thread])
      sweepOver(stretchOf(subtrees.all[t]), subtrees.forwardRows);
  });
  for (const Subtree& subtree : subtrees.all) {
    const Scalar* slot = rowOf(nodes.order + subtree.firstSlot);
    for (const int i : nodes.rows[subtree.last - 1])
      for (int c = 0; c < width; ++c) rowOf(i)[c] += *slot++;
  }
  for (std::size_t t = 0; t <= subtrees.all.size(); ++t)
    sweepOver(gapBefore(nodes, subtrees.all, t), nodes.rows.index);
}

template <class Scalar>
void sweepBackward(const FrontalFactors<Scalar>& factors, bool transposed, int width, Scalar* x) {
  const Subtrees& subtrees = *factors.subtrees;
  const auto sweepOver = [&](const Stretch& stretch) {
    withSweep(factors, width, x, [&](const auto& sweep) { sweep.backward(transposed, stretch); });
  };
  for (std::size_t t = subtrees.all.size() + 1; t-- > 0;)
    sweepOver(gapBefore(*factors.nodes, subtrees.all, t));
  onEachThread(subtrees.threads(), [&](int thread) {
    for (const int t : subtrees.ofThread[thread]) sweepOver(stretchOf(subtrees.all[t]));
  });
}

template void sweepForward(const FrontalFactors<double>&, bool, int, double*);
template void sweepForward(const FrontalFactors<Complex>&, bool, int, Complex*);
template void sweepBackward(const FrontalFactors<double>&, bool, int, double*);
template void sweepBackward(const FrontalFactors<Complex>&, bool, int, Complex*);

}  // namespace RGADI::Details::Frontal
