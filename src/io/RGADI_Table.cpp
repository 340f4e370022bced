#include <algorithm>

#include "RGADI_Escaping.hpp"
#include "RGADI_TableCells.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"

namespace RGADI::Details {
namespace {

/// Fewer numbers than this count upwards by chance, as in A = [0 1; -2 -3].
constexpr long long shortestCounting = 3;

bool isAllDigits(std::string_view word) {
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view withoutSign(std::string_view word) {
  return word.substr(word.find_first_of("+-") == 0 ? 1 : 0);
}

/// As 12,345 or 1.234, whose mark may group thousands.
bool looksGrouped(std::string_view word) {
  word = withoutSign(word);
  const std::size_t mark = word.find_first_of(".,");
  return mark >= 1 && mark <= 3 && word.size() == mark + 4 && word[0] != '0' &&
         isAllDigits(word.substr(mark + 1));
}

/// A first pass over a table. It finds the shape, and whatever could be read in two ways.
class TableSurvey {
 public:
  explicit TableSurvey(ByteStream bytes) : cells_(std::move(bytes)), name_(lines().bytes().name) {
    for (MatrixEntry entry{}; cells_.next(entry);) {
      shape.rows = entry.row + 1;
      shape.columns = std::max(shape.columns, entry.column + 1);
      if (entry.value != 0) ++shape.sparseEntries;
      if (lines().lineIsOpen()) warning = openLineWarning(lines());
      const std::string_view word = bareCell(cells_.cell());
      noteMark(word);
      noteCounting(entry, word);
      if (cells_.separator() == ',' && !cells_.separatorIsDeclared()) noteHalves(entry);
    }
    require(shape.rows > 0 || cells_.heading().empty(), name_,
            " holds no numbers, and is in no format that is read. Its last line is ",
            cells_.heading(), ".");
    if (shape.rows == 0) throw EmptyMatrix(name_);
    judgeMarks();
    judgeHeading();
    judgeHalves();
  }

  MatrixShape shape;
  Reading reading;
  std::string warning;

 private:
  const LineReader& lines() const { return cells_.lines(); }

  void noteMark(std::string_view word) {
    const std::size_t at = word.find_first_of(".,");
    if (at == std::string_view::npos) return;
    if (mark_ != 0 && word[at] != mark_) {
      lines().refuse(excerpt(word), " and ", markedCell_, " mix a decimal comma and a decimal ",
                     "point. Use one of them, and no separator of thousands.");
    }
    if (mark_ == 0) markedCell_ = excerpt(word);
    mark_ = word[at];
    allLookGrouped_ = allLookGrouped_ && looksGrouped(word);
  }

  void judgeMarks() {
    if (mark_ == 0 || !allLookGrouped_) return;
    // Semicolons come from the countries of the decimal comma.
    const bool semicolons = cells_.separator() == ';';
    require(mark_ == '.' || semicolons, name_, ": in ", markedCell_,
            ", the comma may be a decimal comma or separate thousands. Write decimal points, and "
            "no separator of thousands.");
    if (mark_ == '.' && semicolons)
      warning = text(name_, ": the point in ", markedCell_,
                     " is read as a decimal point. If it separates thousands, save without it.");
  }

  void noteCounting(const MatrixEntry& entry, std::string_view word) {
    if (entry.row == 0 && entry.column == 0) firstValue_ = entry.value;
    if (entry.row == 0) {
      rowCounts_ =
          rowCounts_ && isAllDigits(word) && entry.value == static_cast<double>(entry.column);
    } else {
      restHasMarks_ = restHasMarks_ && word.find_first_of(".,e") != std::string_view::npos;
    }
    if (entry.column == 0)
      columnCounts_ = columnCounts_ && isAllDigits(word) && firstValue_ <= 1 &&
                      entry.value == firstValue_ + static_cast<double>(entry.row);
  }

  void judgeHeading() {
    if (!cells_.heading().empty()) {
      require(cells_.hasLabels() || !columnCounts_ || shape.columns == 1 ||
                  shape.rows < shortestCounting,
              name_, ": the first column counts the rows. If it is an index, remove it. If it is ",
              "part of the matrix, remove the heading ", cells_.heading(), ".");
      // Blanks may be inside the names, and a title has one cell for all columns.
      const bool fits = cells_.hasLabels() ? cells_.headingCells() == shape.columns + 1
                                           : cells_.headingCells() <= shape.columns ||
                                                 cells_.separator() == TableCells::blanks;
      require(fits, name_, ": the heading ", cells_.heading(),
              " does not fit the numbers. Write 0 in empty cells, or remove the heading.");
      reading.note = text(name_, ": the heading ", cells_.heading(),
                          cells_.hasLabels() ? " and the first column are" : " is", " skipped.");
    } else if (rowCounts_ && shape.rows > 1) {
      const std::string doubt =
          name_ +
          ": the first row counts the columns, as a header of pandas does. If it is one, save with "
          "header=False. If it is part of the matrix, write its 0 as 0.0.";
      require(shape.columns < shortestCounting, doubt);
      if (restHasMarks_) reading.note = doubt;
    }
  }

  /// "1,5" may be two cells, or the halves of one number with a decimal comma.
  void noteHalves(const MatrixEntry& entry) {
    const std::string_view cell = cells_.cell();
    const std::string_view digits = cell.substr(0, cell.find_first_of("eE"));
    if (entry.column > 0 && digits.size() > 1 && digits[0] == '0' && isAllDigits(digits)) {
      lines().refuse(excerpt(cell), " seems to follow a decimal comma. Write decimal points, or ",
                     "separate the cells with semicolons.");
    }
    const bool isHalf =
        entry.column == 0 ? isAllDigits(withoutSign(trimmed(cell))) : isAllDigits(digits);
    allAreHalves_ = allAreHalves_ && isHalf;
    onlyZerosAndOnes_ = onlyZerosAndOnes_ && (entry.value == 0 || entry.value == 1);
    secondColumnIsZero_ = secondColumnIsZero_ && (entry.column != 1 || entry.value == 0);
  }

  void judgeHalves() {
    if (cells_.separator() != ',' || cells_.separatorIsDeclared() || shape.columns != 2 ||
        !allAreHalves_ || cells_.headingCells() >= 2)
      return;
    const std::string doubt =
        name_ +
        " may be two columns, or one with decimal commas. Add a first line sep=, for two "
        "columns, or sep=; for one.";
    // A selection of inputs is far likelier than a column of tenths.
    if (onlyZerosAndOnes_ && !secondColumnIsZero_) {
      if (shape.rows > 2) warning = doubt + " It is read as two.";
    } else {
      reading.ambiguity = doubt;
    }
  }

  TableCells cells_;
  std::string name_, markedCell_;
  char mark_ = 0;
  double firstValue_ = 0;
  bool allLookGrouped_ = true, rowCounts_ = true, columnCounts_ = true, restHasMarks_ = true;
  bool allAreHalves_ = true, onlyZerosAndOnes_ = true, secondColumnIsZero_ = true;
};

/// A table has no header with its sizes, so it is read twice.
class Table final : public EntrySource {
 public:
  explicit Table(const ByteStream& bytes) : survey_(bytes.from(0)), cells_(bytes.from(0)) {}

  MatrixShape shape() const override { return survey_.shape; }
  std::string shapePlace() const override { return cells_.lines().bytes().name; }
  Reading reading() const override { return survey_.reading; }
  std::string warning() const override { return survey_.warning; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    const MatrixShape& shape = survey_.shape;
    while (entries.size() < count) {
      const bool more = cells_.next(last_);
      if (more ? last_.row >= shape.rows || last_.column >= shape.columns
               : last_.row + 1 != shape.rows)
        cells_.lines().refuse("the file changed while it was read.");
      if (!more) return false;
      if (last_.value != 0) entries.push_back(last_);
    }
    return true;
  }

 private:
  TableSurvey survey_;
  TableCells cells_;
  MatrixEntry last_{-1, -1, 0};
};

}  // namespace

std::unique_ptr<EntrySource> openTable(ByteStream bytes) {
  return std::make_unique<Table>(rereadable(std::move(bytes)));
}

}  // namespace RGADI::Details
