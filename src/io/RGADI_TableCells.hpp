#pragma once

#include <vector>

#include "RGADI_EntrySource.hpp"
#include "RGADI_LineReader.hpp"

namespace RGADI::Details {

/// The numbers of a table, row after row, without its comments, its headings and its row labels.
/// The first row of numbers fixes the separator and the length of a row.
class TableCells {
 public:
  /// The separator of a table whose cells have only blanks or tabs between them.
  static constexpr char blanks = ' ';

  explicit TableCells(ByteStream bytes);

  /// False at the end. Zeros are delivered too.
  bool next(MatrixEntry& entry);
  /// The text of the last entry, with any quotes and blanks around it.
  std::string_view cell() const { return cells_[nextCell_ - 1]; }

  const LineReader& lines() const { return lines_; }
  char separator() const { return separator_; }
  /// Whether a line "sep=," named it, as spreadsheets allow.
  bool separatorIsDeclared() const { return declared_; }
  /// The last line above the numbers, in quotes, and its number of cells. Empty without one.
  const std::string& heading() const { return heading_; }
  long long headingCells() const { return headingCells_; }
  /// Whether the first column names the rows, which a heading with an empty first cell shows.
  bool hasLabels() const { return hasLabels_; }
  /// So far: the lines with only empty cells, and the most empty cells at the end of a row of
  /// numbers. Both are skipped.
  long long blankRows() const { return blankRows_; }
  long long blankColumns() const { return blankColumns_; }

 private:
  bool nextPiece();
  void split();
  bool isHeading();
  void checkLabel(std::string_view label) const;
  void endRow();
  double numberIn(std::string_view cell) const;

  LineReader lines_;
  std::string_view line_;
  std::vector<std::string_view> cells_;
  std::size_t nextCell_ = 0;
  char separator_ = 0;
  bool declared_ = false, inBody_ = false, hasLabels_ = false, isNumbered_ = false;
  std::string heading_;
  long long headingCells_ = 0, row_ = 0, column_ = 0, rowLength_ = 0;
  long long blankRows_ = 0, blankColumns_ = 0;
};

/// Without the blanks and the quotes around it.
std::string_view bareCell(std::string_view cell);

}  // namespace RGADI::Details
