#include "RGADI_HostKernels.hpp"

#include <algorithm>

#include "RGADI_HostThreads.hpp"
#include "RGADI_Lapack.hpp"

namespace RGADI::Details {
namespace {

/// Fewer rows do not pay for a call, and narrower Gram matrices not for dsyrk.
constexpr int fewestChunkRows = 1024, narrowGram = 16;

/// Up to this many columns, matrix-vector products on rows that stay in the cache beat dgemm, which
/// first copies its operands.
constexpr int fewColumns = 2;
constexpr int cachedEntries = 16384;

template <class Work>
void forEachChunk(RowRange range, int columns, const Work& work) {
  const int size = std::max(fewestChunkRows, cachedEntries / std::max(1, columns));
  const int end = range.first + range.count;
  for (int first = range.first; first < end; first += size)
    work(first, std::min(size, end - first));
}

}  // namespace

void addProductOnHost(int rows, const HostRows<const double>& x, const Matrix& c, double beta,
                      const HostRows<double>& y) {
  const int width = c.columns() <= fewColumns ? 1 : c.columns();
  forEachRowRange(rows, [&](RowRange range) {
    forEachChunk(range, c.rows() + c.columns(), [&](int first, int count) {
      for (int j = 0; j < c.columns(); j += width) {
        // Some BLAS multiply by a beta of 0, which would keep a NaN in fresh memory.
        if (beta == 0)
          for (int k = j; k < j + width; ++k) std::fill_n(y.column(k) + first, count, 0.0);
        gemm(false, false, count, width, c.rows(), 1, x.data + first, x.stride,
             c.data() + static_cast<std::size_t>(c.rows()) * j, c.stride(), beta == 0 ? 1 : beta,
             y.column(j) + first, y.stride);
      }
    });
  });
}

void innerProductOnHost(int rows, const HostRows<const double>& x, const HostRows<const double>& y,
                        Matrix& product) {
  const int width = product.columns() <= fewColumns ? 1 : product.columns();
  const bool isGram = x.data == y.data && product.rows() == width && width > narrowGram;
  std::vector<Matrix> parts(rowRangeCount(rows), Matrix(product.rows(), product.columns()));
  forEachRowRange(rows, [&](RowRange range) {
    Matrix& part = parts[range.part];
    forEachChunk(range, part.rows() + part.columns(), [&](int first, int count) {
      if (isGram) {
        const double one = 1;
        dsyrk_("U", "T", &width, &count, &one, x.data + first, &x.stride, &one, part.data(),
               &width);
        return;
      }
      for (int j = 0; j < part.columns(); j += width)
        gemm(true, false, part.rows(), width, count, 1, x.data + first, x.stride,
             y.column(j) + first, y.stride, 1, &part(0, j), part.stride());
    });
  });
  for (const Matrix& part : parts) product += part;
  for (int j = 0; isGram && j < width; ++j)
    for (int i = 0; i < j; ++i) product(j, i) = product(i, j);
}

}  // namespace RGADI::Details
