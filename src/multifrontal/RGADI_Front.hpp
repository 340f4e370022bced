#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "RGADI_FrontKernels.hpp"
#include "RGADI_HostThreads.hpp"
#include "RGADI_Lanes.hpp"
#include "RGADI_RawArray.hpp"
#include "RGADI_Supernodes.hpp"

namespace RGADI::Details::Frontal {

/// The columns of a stored factor come in panels of this many, or fewer at the end of a supernode.
constexpr int panelWidth = 4;

inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Complex x) { return std::abs(x.real()) + std::abs(x.imag()); }

inline double reciprocal(double x) { return 1 / x; }
/// Scaled first, so that the squares neither overflow nor underflow.
inline Complex reciprocal(Complex x) {
  const double scale = 1 / magnitude(x), re = scale * x.real(), im = scale * x.imag();
  const double factor = scale / (re * re + im * im);
  return {factor * re, -factor * im};
}

/// A dense frontal matrix F, as one or two lower triangles: side 0 is that of F, and side 1 that of
/// F^T if F is not symmetric. One code thus serves L D L^T and L D U.
///
/// A triangle is a row of rectangular blocks, each starting at its diagonal. Eliminated columns
/// stay unscaled: they hold L D and U^T D.
template <class Scalar, int sides>
class Front {
 public:
  Front(int largest, int threads)
      : threads_(threads),
        values_(sides * capacity(largest)),
        scaled_(scratchSize * threads),
        columns_(sides * static_cast<std::size_t>(largest)) {}

  /// Makes this a zero matrix.
  void reset(int order) {
    order_ = order;
    Scalar* next = values_.data();
    for (int side = 0; side < sides; ++side) {
      for (int j = 0; j < order; ++j) {
        columns_[sides * j + side] = next - blockStart(j);
        next += stride(j);
      }
    }
    const std::size_t size = next - values_.data();
    share(order, [&](int thread, int threads) {
      std::fill(values_.data() + size * thread / threads,
                values_.data() + size * (thread + 1) / threads, Scalar{});
    });
  }

  /// Indexed by the row of the front, from j on.
  Scalar* column(int side, int j) const { return columns_[sides * j + side]; }

  /// Adds packed lower triangles, one for each side, whose rows go to the ascending places.
  void add(const Scalar* packed, const int* place, int count) {
    share(count, [&](int thread, int threads) {
      withWidestRegisters(
          [&](auto widest) { addInTiles<widest>(packed, place, count, thread, threads); });
    });
  }

  /// Eliminates the first columns and writes D^-1. False if a pivot is zero or not finite.
  bool eliminate(int pivots, Scalar* inverse) {
    inverse_ = inverse;
    if (order_ <= tinyOrder) {
      eliminateTiny(pivots);
    } else {
      for (int first = 0; first < pivots; first += blockWidth) {
        const int last = std::min(pivots, first + blockWidth);
        eliminateInBlock(first, last);
        share(order_ - last, [&](int thread, int threads) {
          for (int j = last, turn = 0; j < order_; j = blockStart(j) + blockWidth, ++turn) {
            // There and back, since the blocks shrink.
            const int place = turn % (2 * threads);
            if (std::min(place, 2 * threads - 1 - place) == thread)
              update(first, last, j, std::min(order_, blockStart(j) + blockWidth), thread);
          }
        });
      }
    }
    return std::all_of(inverse, inverse + pivots,
                       [](Scalar x) { return magnitude(x) > 0 && std::isfinite(magnitude(x)); });
  }

  /// The largest entry of L in the pivot block, after elimination.
  double largestMultiplier(int pivots) const {
    double largest = 0;
    for (int j = 0; j + 1 < pivots; ++j) {
      double entry = 0;
      for (int i = j + 1; i < pivots; ++i) entry = std::max(entry, magnitude(column(0, j)[i]));
      largest = std::max(largest, entry * magnitude(inverse_[j]));
    }
    return largest;
  }

  /// Exchanges rows as partial pivoting in the pivot block would, before elimination. Returns the
  /// partner of each row.
  std::vector<int> exchangeRows(int pivots) {
    const auto entry = [&](int i, int j) -> Scalar& {
      return i >= j ? column(0, j)[i] : column(1, i)[j];
    };
    std::vector<Scalar> block;
    block.reserve(static_cast<std::size_t>(pivots) * pivots);
    for (int j = 0; j < pivots; ++j) {
      for (int i = 0; i < pivots; ++i) block.push_back(entry(i, j));
    }
    std::vector<int> partner = partialPivots(pivots, std::move(block));
    for (int i = 0; i < pivots; ++i) {
      for (int j = 0; j < order_; ++j) std::swap(entry(i, j), entry(partner[i], j));
    }
    return partner;
  }

  /// Writes the columns of L or U^T without their unit diagonal: panel by panel, each row by row.
  Scalar* storeFactor(int side, int pivots, Scalar* to) const {
    const auto entriesBefore = [&](int j) {
      return triangle(order_ - 1) - triangle(order_ - 1 - j);
    };
    share(pivots, [&](int thread, int threads) {
      const int panels = (pivots + panelWidth - 1) / panelWidth;
      const int begin = panels * thread / threads * panelWidth;
      const int end = std::min(pivots, panels * (thread + 1) / threads * panelWidth);
      storePanels(side, begin, end, to + entriesBefore(begin));
    });
    return to + entriesBefore(pivots);
  }

  /// Writes the Schur complement in the form that add() reads.
  Scalar* storeUpdate(int pivots, Scalar* to) const {
    const int rows = order_ - pivots;
    share(rows, [&](int thread, int threads) {
      for (int side = 0; side < sides; ++side) {
        for (int j = thread; j < rows; j += threads) {
          const Scalar* const from = column(side, pivots + j) + pivots + j;
          Scalar* const packed = to + (side + 1) * triangle(rows) - triangle(rows - j);
          for (int i = 0; i < rows - j; ++i) packed[i] = from[i];
        }
      }
    });
    return to + sides * triangle(rows);
  }

 private:
  static constexpr int blockWidth = 64, tinyOrder = 6;
  /// The rows of the smallest tile. Zero rows under each column let the last tile overhang.
  static constexpr int tileRows = 4 / doublesIn<Scalar>, padding = tileRows - 1;

  static constexpr std::size_t scratchSize = std::size_t{blockWidth} * blockWidth;
  /// On fewer rows, threads cost more to start than they save.
  static constexpr int fewestSharedRows = 192;

  /// Calls work(thread, threads) on as many threads as this many rows are worth.
  template <class Work>
  void share(int rows, const Work& work) const {
    if (threads_ == 1 || rows < fewestSharedRows) return work(0, 1);
    onEachThread(threads_, [&](int thread) { work(thread, threads_); });
  }

  static std::size_t capacity(std::size_t order) {
    return order * (order / 2 + blockWidth / 2 + padding + 1);
  }
  static int blockStart(int j) { return j & -blockWidth; }
  int stride(int j) const { return order_ - blockStart(j) + padding; }

  /// The places mostly come in runs, so a tile of rows is often added at once.
  template <int widest>
  void addInTiles(const Scalar* packed, const int* place, int count, int thread,
                  int threads) const {
    using Tile = Lanes<Scalar, tileRows, widest>;
    for (int side = 0; side < sides; ++side) {
      for (int j = thread; j < count; j += threads) {
        Scalar* const to = column(side, place[j]);
        const Scalar* const from = packed + (side + 1) * triangle(count) - triangle(count - j) - j;
        // From the end, so that the tiles, and with them the branches, repeat for each column.
        int i = count;
        for (; i - tileRows >= j; i -= tileRows) {
          const int first = i - tileRows;
          if (place[i - 1] - place[first] == tileRows - 1) {
            (Tile::at(to + place[first]) + Tile::at(from + first)).store(to + place[first]);
          } else {
            for (int k = first; k < i; ++k) to[place[k]] += from[k];
          }
        }
        for (int k = j; k < i; ++k) to[place[k]] += from[k];
      }
    }
  }

  void storePanels(int side, int begin, int end, Scalar* to) const {
    for (int first = begin; first < end; first += panelWidth) {
      withWidth(end - first, [&](auto width) {
        const Scalar* from[width];
        Scalar inverse[width];
        for (int k = 0; k < width; ++k) {
          from[k] = column(side, first + k);
          inverse[k] = inverse_[first + k];
          for (int j = 0; j < k; ++j) *to++ = product(from[j][first + k], inverse[j]);
        }
        for (int i = first + width; i < order_; ++i) {
          for (int k = 0; k < width; ++k) *to++ = product(from[k][i], inverse[k]);
        }
      });
    }
  }

  void eliminateTiny(int pivots) {
    for (int k = 0; k < pivots; ++k) {
      const Scalar inverse = inverse_[k] = reciprocal(column(0, k)[k]);
      for (int side = 0; side < sides; ++side) {
        const Scalar *const from = column(side, k), *const across = column(sides - 1 - side, k);
        for (int j = k + 1; j < order_; ++j) {
          const Scalar factor = product(across[j], inverse);
          Scalar* const to = column(side, j);
          for (int i = j; i < order_; ++i) to[i] -= product(from[i], factor);
        }
      }
    }
  }

  void eliminateInBlock(int first, int last) {
    if (last - first > panelWidth) {
      const int middle = first + (last - first + panelWidth) / (2 * panelWidth) * panelWidth;
      eliminateInBlock(first, middle);
      update(first, middle, middle, last);
      eliminateInBlock(middle, last);
      return;
    }
    for (int j = first; j < last; ++j) {
      if (j > first) update(first, j, j, j + 1);
      inverse_[j] = reciprocal(column(0, j)[j]);
    }
  }

  /// F(i, j) -= sum over k of F(i, k) F(k, j) / F(k, k), for the pivots k in [first, last) and the
  /// columns j in [begin, end) of each side. Neither range crosses the edge of a block.
  void update(int first, int last, int begin, int end, int thread = 0) {
    Scalar* const scaled = scaled_.data() + scratchSize * thread;
    const int depth = last - first, rows = order_ - begin;
    // On less, BLAS spends more on packing than it gains.
    constexpr int blasWidth = 16, blasRows = 128;
    if (depth >= blasWidth && rows >= blasRows && end - begin >= blasWidth) {
      for (int side = 0; side < sides; ++side) {
        scaleRows(sides - 1 - side, first, last, begin, end - begin, scaled);
        subtractProduct(rows, end - begin, depth, column(side, first) + begin, stride(first),
                        scaled, column(side, begin) + begin, stride(begin));
      }
      return;
    }
    withWidestRegisters([&](auto widest) {
      for (int side = 0; side < sides; ++side) {
        for (int j = begin; j < end; j += panelWidth) {
          withWidth(end - j,
                    [&](auto width) { updatePanel<width, widest>(side, first, last, j, scaled); });
        }
      }
    });
  }

  void scaleRows(int side, int first, int last, int begin, int count, Scalar* to) const {
    for (int k = first; k < last; ++k) {
      const Scalar *const from = column(side, k) + begin, inverse = inverse_[k];
      for (int i = 0; i < count; ++i) *to++ = product(from[i], inverse);
    }
  }

  template <int width, int widest>
  void updatePanel(int side, int first, int last, int j, Scalar* scaled) {
    scaleRows(sides - 1 - side, first, last, j, width, scaled);
    const Scalar* const from = column(side, first);
    Scalar* const to = column(side, j);
    const int order = order_, fromStride = stride(first), toStride = stride(j);
    int i = j;
    for (; i + tileRows < order; i += 2 * tileRows) {
      updateTile<Lanes<Scalar, 2 * tileRows, widest>, width>(last - first, from + i, fromStride,
                                                             scaled, to + i, toStride);
    }
    if (i < order) {
      updateTile<Lanes<Scalar, tileRows, widest>, width>(last - first, from + i, fromStride, scaled,
                                                         to + i, toStride);
    }
  }

  /// C -= A B^T for a tile of C that stays in registers.
  template <class Column, int width>
  static void updateTile(int depth, const Scalar* a, int aStride, const Scalar* b, Scalar* c,
                         int cStride) {
    Column tile[width], factor;
    for (int j = 0; j < width; ++j) tile[j].load(c + j * cStride);
    for (int k = 0; k < depth; ++k, a += aStride, b += width) {
      factor.load(a);
      for (int j = 0; j < width; ++j) tile[j].subtract(b[j], factor);
    }
    for (int j = 0; j < width; ++j) tile[j].store(c + j * cStride);
  }

  int threads_;
  RawArray<Scalar> values_, scaled_;
  std::vector<Scalar*> columns_;
  Scalar* inverse_ = nullptr;
  int order_ = 0;
};

}  // namespace RGADI::Details::Frontal
