#include "RGADI_SplitPattern.hpp"

#include "RGADI_HostThreads.hpp"
#include "RGADI_Pages.hpp"
#include "RGADI_Stiffness.hpp"

namespace RGADI::Details {
namespace {

std::vector<long long> colours(const Comm& comm, const std::vector<RowRange>& ranges) {
  const auto threads = static_cast<long long>(ranges.front().count > 0 ? ranges.size() : 0);
  const long long first = RowOwners(comm, threads).first(rankOf(comm));
  std::vector<long long> colour;
  for (const RowRange range : ranges)
    colour.insert(colour.end(), range.count, (first + range.part) % 2);
  return colour;
}

}  // namespace

SplitPattern::SplitPattern(const Comm& comm, const PencilRows& pencil)
    : rows(pencil), halo(comm, RowOwners(comm, pencil.rows()), pencil.column) {
  std::vector<RowRange> ranges(rowRangeCount(rows.rows()));
  forEachRowRange(rows.rows(), [&](RowRange range) { ranges[range.part] = range; });
  for (IndexLists* triangle : {&lower, &upper}) {
    reserveLarge(triangle->start, rows.rows() + 1);
    reserveLarge(triangle->index, (rows.column.size() - rows.rows()) / 2);
  }
  for (const RowRange range : ranges)
    for (int i = range.first, end = range.first + range.count; i < end; ++i) {
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
        const int j = halo.localNumber(rows.column[k]);
        if (j != i)
          (j < range.first || j >= end ? outside : j < i ? lower : upper).index.push_back(j);
      }
      lower.close();
      upper.close();
      if (outside.index.size() == outside.start.back()) continue;
      outside.close();
      edgeRows.push_back(i);
    }
  const Stiffness K(rows, halo);
  const auto scale = [&](int i, int j) {
    return K.weight(i) > 0 && K.weight(j) > 0 ? K.weight(j) / K.weight(i) : 1;
  };
  const std::vector<long long> colour = halo.extended(colours(comm, ranges));
  for (int edge = 0; edge < outside.size(); ++edge)
    for (const int j : outside[edge])
      outsideWeight.push_back(
          static_cast<float>(colour[j] == colour[edgeRows[edge]] ? scale(edgeRows[edge], j) : 0));

  oscillation.resize(rows.rows());
  for (int i = 0; i < rows.rows() && !rows.symmetric; ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      if (const double square = -rows.a[k] * rows.aTransposed[k]; square > 0)
        oscillation[i] +=
            static_cast<float>(std::sqrt(square) * scale(i, halo.localNumber(rows.column[k])));
}

}  // namespace RGADI::Details
