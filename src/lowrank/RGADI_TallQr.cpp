#include "RGADI_TallQr.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_HostThreads.hpp"
#include "RGADI_Lapack.hpp"

namespace RGADI::Details {
namespace {

/// Wider panels of reflectors are no faster on such chunks.
constexpr int reflectorsAtOnce = 16;
/// With this sum of squared cosines, the condition of the scaled Gram matrix stays below 3.
constexpr double nearlyOrthogonal = 0.1;

constexpr int chunkRows = 1024;
constexpr int dense = 0;

int blockSize(int columns) { return std::min(columns, reflectorsAtOnce); }

/// Replaces `into` by the triangle of [into; other].
void mergeTriangles(int order, double* into, double* other) {
  const int block = blockSize(order);
  std::vector<double> factor(static_cast<std::size_t>(block) * order), work(factor.size());
  int info = 0;
  dtpqrt_(&order, &order, &order, &block, into, &order, other, &order, factor.data(), &block,
          work.data(), &info);
}

/// The R of columns whose Gram matrix is nearly diagonal; Cholesky loses no digits on those.
std::optional<Matrix> triangleIfNearlyOrthogonal(const Matrix& gram) {
  double offDiagonal = 0;
  for (int j = 0; j < gram.rows(); ++j)
    for (int i = 0; i < j; ++i)
      offDiagonal += (gram(i, j) / gram(i, i)) * (gram(i, j) / gram(j, j));
  return offDiagonal < nearlyOrthogonal ? cholesky(gram) : std::nullopt;
}

}  // namespace

void TallQr::appendToChunk(Part& part, std::vector<Reflectors>& chunk, int rows,
                           Reflectors& fresh) const {
  const int stride = part.triangle.stride();
  std::vector<double> work(static_cast<std::size_t>(blockSize(stride)) * fresh.count);
  int info = 0;
  for (const Reflectors& old : chunk) {
    const int block = blockSize(old.count);
    dtpmqrt_("L", "T", &rows, &fresh.count, &old.count, &dense, &block, old.vectors.data(), &rows,
             old.factor.data(), &block, &part.triangle(old.first, columns_), &stride,
             fresh.vectors.data(), &rows, work.data(), &info);
  }
  const int block = blockSize(fresh.count);
  fresh.factor.resize(static_cast<std::size_t>(block) * fresh.count);
  dtpqrt_(&rows, &fresh.count, &dense, &block, &part.triangle(columns_, columns_), &stride,
          fresh.vectors.data(), &rows, fresh.factor.data(), &block, work.data(), &info);
}

void TallQr::append(const std::vector<Block>& blocks, bool last) {
  std::vector<HostRows<const double>> views;
  std::vector<const double*> sources;
  int localRows = 0;
  for (const Block& block : blocks) {
    if (block.empty()) continue;
    comm_ = block.layout().comm;
    localRows = block.layout().localRows;
    views.push_back(block.storage().read());
    for (int j = 0; j < block.columns(); ++j)
      sources.push_back(localRows > 0 ? views.back().column(j) : nullptr);
  }
  const int added = static_cast<int>(sources.size());
  if (added == 0) return;
  parts_.resize(rowRangeCount(localRows));
  forEachRowRange(localRows, [&](RowRange range) {
    Part& part = parts_[range.part];
    part.triangle = part.triangle.resized(columns_ + added, columns_ + added);
    part.chunks.resize((range.count + chunkRows - 1) / chunkRows);
    Reflectors fresh{{}, {}, columns_, added};
    for (int first = 0; first < range.count; first += chunkRows) {
      const int rows = std::min(chunkRows, range.count - first);
      fresh.vectors.clear();
      fresh.vectors.reserve(static_cast<std::size_t>(rows) * added);
      for (const double* column : sources) {
        const double* begin = column + range.first + first;
        fresh.vectors.insert(fresh.vectors.end(), begin, begin + rows);
      }
      std::vector<Reflectors>& chunk = part.chunks[first / chunkRows];
      appendToChunk(part, chunk, rows, fresh);
      if (last) {
        chunk.clear();
      } else {
        chunk.push_back(fresh);
      }
    }
  });
  columns_ += added;
}

Matrix TallQr::triangle() const {
  if (columns_ == 0) return {};
  Matrix merged = parts_.front().triangle;
  for (std::size_t part = 1; part < parts_.size(); ++part) {
    Matrix other = parts_[part].triangle;
    mergeTriangles(columns_, merged.data(), other.data());
  }
  reduceInTree(*comm_, merged.values(), [&](std::vector<double>& into, std::vector<double>& other) {
    mergeTriangles(columns_, into.data(), other.data());
  });
  return merged;
}

Matrix triangularFactor(const std::vector<Block>& blocks) {
  TallQr qr;
  qr.append(blocks, true);
  return qr.triangle();
}

Matrix triangularFactor(const Block& leading, const std::vector<Block>& rest) {
  const std::optional<Matrix> top = triangleIfNearlyOrthogonal(transposeTimes(leading, leading));
  if (!top) {
    std::vector<Block> all{leading};
    all.insert(all.end(), rest.begin(), rest.end());
    return triangularFactor(all);
  }
  const Matrix inverse = inverseOfUpperTriangle(*top);
  Matrix R = *top;
  for (const Block& block : rest) {
    const Matrix inside = transposeTimes(inverse, transposeTimes(leading, block));
    block.addProduct(leading, -1.0 * (inverse * inside));
    R = sideBySide(R, inside);
  }
  R = R.resized(R.columns(), R.columns());
  R.setBlock(leading.columns(), leading.columns(), triangularFactor(rest));
  return R;
}

}  // namespace RGADI::Details
