// The triangular solves. Each sweep reads its factor once, strictly up or down through memory.
#include <cstdint>

#include "RGADI_Front.hpp"
#include "RGADI_FrontalFactors.hpp"

namespace RGADI::Details::Frontal {
namespace {

constexpr std::intptr_t lookAhead = 4096;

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

template <class Scalar, int count, int widest>
class Sweep {
 public:
  Sweep(const FrontalFactors<Scalar>& factors, Scalar* x) : factors_(factors), x_(x) {}

  void forward(bool transposed) const {
    const Supernodes& nodes = *factors_.nodes;
    const Scalar* entry = triangleOf(transposed);
    auto exchange = factors_.exchanges.begin();
    const auto end = transposed ? exchange : factors_.exchanges.end();
    for (int s = 0, size = nodes.size(); s < size; ++s) {
      Panel panel{nodes.firstColumn[s], nodes.firstColumn[s + 1], nodes.rows[s]};
      for (; exchange != end && exchange->first < panel.last; ++exchange) swapRows(*exchange);
      for (; panel.first < panel.last; panel.first += panelWidth) {
        withWidth(panel.last - panel.first,
                  [&](auto width) { entry = forward<width>(panel, entry); });
      }
    }
  }

  void backward(bool transposed) const {
    const Supernodes& nodes = *factors_.nodes;
    const Scalar* entry = triangleOf(!transposed) + nodes.offDiagonals;
    auto exchange = factors_.exchanges.rbegin();
    const auto end = transposed ? factors_.exchanges.rend() : exchange;
    for (int s = nodes.size() - 1; s >= 0; --s) {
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
  withSweep(factors, width, x, [&](const auto& sweep) { sweep.forward(transposed); });
}

template <class Scalar>
void sweepBackward(const FrontalFactors<Scalar>& factors, bool transposed, int width, Scalar* x) {
  withSweep(factors, width, x, [&](const auto& sweep) { sweep.backward(transposed); });
}

template void sweepForward(const FrontalFactors<double>&, bool, int, double*);
template void sweepForward(const FrontalFactors<Complex>&, bool, int, Complex*);
template void sweepBackward(const FrontalFactors<double>&, bool, int, double*);
template void sweepBackward(const FrontalFactors<Complex>&, bool, int, Complex*);

}  // namespace RGADI::Details::Frontal
