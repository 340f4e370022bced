#include "RGADI_MatrixOutput.hpp"

#include <algorithm>
#include "RGADI_Digits.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {

namespace {

/// About 8 MB of text.
constexpr long long entriesAtOnce = 1LL << 18U;

void appendAsText(const double* values, std::size_t count, std::string& target) {
  constexpr std::size_t longestLine = longestNumber + 1;
  const std::size_t start = target.size();
  target.resize(start + longestLine * count);
  char* next = &target[start];
  for (std::size_t i = 0; i < count; ++i) {
    next = writeSeventeenDigits(values[i], next);
    *next++ = '\n';
  }
  target.resize(next - target.data());
}

std::string banner(const char* format) {
  return text("%%MatrixMarket matrix ", format, " real general\n% ", authorMark, "\n");
}

}  // namespace

void writeArray(const std::string& path, const Comm& comm, const RowBlock& block, bool transposed) {
  const std::size_t width = block.columns.size();
  SharedFile file(path, comm);
  file.append(banner("array") + (transposed ? text(width, " ", block.globalRows, "\n")
                                            : text(block.globalRows, " ", width, "\n")));
  file.appendValues(block, transposed, appendAsText);
  file.commit();
}

void writeCoordinates(
    const std::string& path, const Comm& comm, const MatrixShape& shape, std::size_t localRows,
    const std::function<void(std::size_t row, std::vector<MatrixEntry>&)>& entriesOfRow) {
  SharedFile file(path, comm);
  file.append(
      text(banner("coordinate"), shape.rows, " ", shape.columns, " ", shape.sparseEntries, "\n"));
  const long long rowsAtOnce =
      1 + entriesAtOnce / (1 + shape.sparseEntries / std::max(1LL, shape.rows));
  std::vector<MatrixEntry> entries;
  file.appendItems(static_cast<long long>(localRows), rowsAtOnce,
                   [&](long long first, long long end, std::string& bytes) {
                     for (long long row = first; row < end; ++row) {
                       entries.clear();
                       entriesOfRow(row, entries);
                       for (const MatrixEntry& entry : entries) {
                         bytes.append(std::to_string(entry.row + 1)).append(" ");
                         bytes.append(std::to_string(entry.column + 1)).append(" ");
                         appendAsText(&entry.value, 1, bytes);
                       }
                     }
                   });
  file.commit();
}

RowBlock replicatedRows(const Comm& comm, std::size_t rows,
                        const std::vector<const double*>& columns) {
  return {static_cast<long long>(rows), comm.getRank() == 0 ? rows : 0, columns};
}

RowBlock replicatedRows(const Comm& comm, const Teuchos::SerialDenseMatrix<int, double>& matrix) {
  std::vector<const double*> columns(matrix.numCols());
  for (int j = 0; j < matrix.numCols(); ++j) columns[j] = matrix[j];
  return replicatedRows(comm, matrix.numRows(), columns);
}

}  // namespace RGADI::Details
