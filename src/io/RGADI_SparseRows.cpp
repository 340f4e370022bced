#include "RGADI_SparseRows.hpp"

#include <algorithm>
#include <numeric>

namespace RGADI::Details {

SparseRows sortedIntoRows(std::vector<MatrixEntry> entries, std::size_t rows) {
  std::vector<std::size_t> ends(rows + 1, 0);
  for (const MatrixEntry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  using Cell = std::pair<long long, double>;
  std::vector<Cell> cells(entries.size());
  for (const MatrixEntry& entry : entries) cells[ends[entry.row]++] = {entry.column, entry.value};
  entries = std::vector<MatrixEntry>();

  SparseRows result;
  result.columns.reserve(cells.size());
  result.values.reserve(cells.size());
  const auto byColumn = [](const Cell& a, const Cell& b) { return a.first < b.first; };
  for (std::size_t row = 0; row < rows; ++row) {
    Cell* first = cells.data() + (row == 0 ? 0 : ends[row - 1]);
    Cell* last = cells.data() + ends[row];
    if (!std::is_sorted(first, last, byColumn)) std::stable_sort(first, last, byColumn);
    for (const Cell* cell = first; cell != last; ++cell) {
      if (cell != first && cell->first == result.columns.back()) {
        result.values.back() += cell->second;
      } else {
        result.add(cell->first, cell->second);
      }
    }
    result.endRow();
  }
  return result;
}

}  // namespace RGADI::Details
