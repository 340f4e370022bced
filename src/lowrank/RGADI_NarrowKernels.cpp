#include "RGADI_NarrowKernels.hpp"

#include <algorithm>
#include <numeric>
#include "RGADI_Lanes.hpp"

namespace RGADI::Details {

namespace {

/// The processor prefetches about this many streams well.
constexpr int streamsAtOnce = 8;
/// A tile of sums, and the operands of its next update, fill sixteen registers.
constexpr int tileColumns = 4, tileHeight = 2, innerTileHeight = 3;

struct ProductTile {
  const double* x;
  std::size_t xStride;
  int depth;
  const double* c;
  std::size_t cStride;
  double beta;
  double* y;
  std::size_t yStride;

  /// Returns the first row that is left over.
  template <int height, int width, int widest>
  int addRows(int i, int end) const {
    using Column = Lanes<double, height, widest>;
    for (; i + height <= end; i += height) {
      Column sum[width];
      if (beta != 0)
        for (int j = 0; j < width; ++j) sum[j] = Column::at(y + j * yStride + i) * -beta;
      for (int k = depth - 1; k >= 0; --k) {
        const Column entries = Column::at(x + k * xStride + i);
        for (int j = 0; j < width; ++j) sum[j].subtract(c[k + j * cStride], entries);
      }
      for (int j = 0; j < width; ++j) (sum[j] * -1.0).store(y + j * yStride + i);
    }
    return i;
  }
};

template <int height, int width, int widest>
void addInnerTile(int count, const double* x, std::size_t xStride, const double* y,
                  std::size_t yStride, double* product, int stride) {
  using Column = Lanes<double, widest, widest>;
  Column sum[height][width], left[height];
  int i = 0;
  for (; i + widest <= count; i += widest) {
    for (int k = 0; k < height; ++k) left[k].load(x + k * xStride + i);
    for (int j = 0; j < width; ++j) {
      const Column right = Column::at(y + j * yStride + i);
      for (int k = 0; k < height; ++k) sum[k][j].addProduct(left[k], right);
    }
  }
  double lanes[height][width][widest];
  for (int k = 0; k < height; ++k)
    for (int j = 0; j < width; ++j) sum[k][j].store(lanes[k][j]);
  for (int k = 0; k < height; ++k)
    for (int j = 0; j < width; ++j)
      product[k + j * stride] +=
          std::inner_product(x + k * xStride + i, x + k * xStride + count, y + j * yStride + i,
                             std::accumulate(lanes[k][j], lanes[k][j] + widest, 0.0));
}

}  // namespace

void addNarrowProduct(int first, int count, const HostRows<const double>& x, const Matrix& c,
                      double beta, const HostRows<double>& y) {
  for (int last = c.rows(); last > 0; last -= streamsAtOnce, beta = 1) {
    const int k = std::max(0, last - streamsAtOnce);
    for (int j = 0; j < c.columns(); j += tileColumns) {
      const std::size_t cStride = c.stride();
      const ProductTile tile{x.column(k) + first,
                             static_cast<std::size_t>(x.stride),
                             last - k,
                             c.data() + k + j * cStride,
                             cStride,
                             beta,
                             y.column(j) + first,
                             static_cast<std::size_t>(y.stride)};
      withWidth(c.columns() - j, [&](auto width) {
        withWidestRegisters([&](auto widest) {
          const ProductTile local = tile;
          const int rest =
              local.addRows<tileHeight * widest, decltype(width)::value, widest>(0, count);
          local.addRows<1, decltype(width)::value, widest>(rest, count);
        });
      });
    }
  }
}

void addNarrowInnerProduct(int first, int count, const HostRows<const double>& x,
                           const HostRows<const double>& y, Matrix& product) {
  for (int k = 0; k < product.rows(); k += innerTileHeight)
    for (int j = 0; j < product.columns(); j += tileColumns)
      withWidth(std::min(innerTileHeight, product.rows() - k), [&](auto height) {
        withWidth(product.columns() - j, [&](auto width) {
          if constexpr (decltype(height)::value <= innerTileHeight)
            withWidestRegisters([&](auto widest) {
              addInnerTile<decltype(height)::value, decltype(width)::value, widest>(
                  count, x.column(k) + first, x.stride, y.column(j) + first, y.stride,
                  &product(k, j), product.stride());
            });
        });
      });
}

}  // namespace RGADI::Details
