#include <algorithm>

#include "RGADI_Escaping.hpp"
#include "RGADI_TableCells.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"

namespace RGADI::Details {
namespace {

/// Fewer numbers than this count upwards by chance, as in A = [0 1; -2 -3].
constexpr long long shortestCounting = 3;
/// A matrix of whole numbers may well start with 1, 2, 3, 4. One that counts further hardly does.
constexpr long long shortestUnlikelyCounting = 5;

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

/// How much the first row, or the first column, looks like a numbering of the rest.
class Numbering {
 public:
  void noteOwn(double value, std::string_view word) {
    if (length_ == 0) first_ = value;
    rises_ = rises_ && isAllDigits(word) && (length_ == 0 || value > last_);
    last_ = value;
    ++length_;
  }

  void noteOther(std::string_view word) {
    const bool decimal = word.find_first_of(".,eE") != std::string_view::npos;
    someDecimal_ = someDecimal_ || decimal;
    allDecimal_ = allDecimal_ && decimal;
  }

  /// Whether it has whole numbers that rise.
  bool rises() const { return rises_; }
  bool countsFrom(double first) const {
    return rises_ && first_ == first && last_ - first_ + 1 == static_cast<double>(length_);
  }
  /// Whether some of the other cells are written with a decimal mark or an exponent, or all are.
  bool besideDecimals() const { return someDecimal_; }
  bool besideOnlyDecimals() const { return someDecimal_ && allDecimal_; }

 private:
  double first_ = 0, last_ = 0;
  long long length_ = 0;
  bool rises_ = true, someDecimal_ = false, allDecimal_ = true;
};

void addSentence(std::string& message, const std::string& sentence) {
  message += (message.empty() ? "" : " ") + sentence;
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
    if (cells_.heading().empty()) {
      judgeFirstRow();
      judgeFirstColumn();
    } else {
      judgeHeading();
    }
    judgeBlanks();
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
      addSentence(warning,
                  text(name_, ": the point in ", markedCell_,
                       " is read as a decimal point. If it separates thousands, save without it."));
  }

  void noteCounting(const MatrixEntry& entry, std::string_view word) {
    entry.row == 0 ? firstRow_.noteOwn(entry.value, word) : firstRow_.noteOther(word);
    entry.column == 0 ? firstColumn_.noteOwn(entry.value, word) : firstColumn_.noteOther(word);
  }

  void judgeHeading() {
    const bool counts = firstColumn_.countsFrom(0) || firstColumn_.countsFrom(1);
    require(cells_.hasLabels() || !counts || shape.columns == 1 || shape.rows < shortestCounting,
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
    if (!cells_.hasLabels()) judgeFirstColumn();
  }

  std::string numberingDoubt(const char* finding) const {
    return text(name_, ": ", finding, ". If it is one, remove it; in pandas, save with ",
                "header=False and index=False. If it is part of the matrix, write its first ",
                "number with a decimal mark, as in 1.0.");
  }

  void judgeFirstRow() {
    const bool fromZero = firstRow_.countsFrom(0);
    if (shape.rows == 1 || (!fromZero && !firstRow_.countsFrom(1))) return;
    const std::string doubt = numberingDoubt("the first row counts the columns, as a heading may");
    if (shape.columns < shortestCounting) {
      if (firstRow_.besideOnlyDecimals()) reading.note = doubt;
      return;
    }
    require(!fromZero && !firstRow_.besideDecimals() && shape.columns < shortestUnlikelyCounting,
            doubt);
    addSentence(warning, doubt + " It is read as part of the matrix.");
  }

  /// The index of pandas counts from 0, and has gaps once rows are dropped. Others count from 1.
  void judgeFirstColumn() {
    if (shape.rows == 1 || shape.columns == 1) return;
    const std::string doubt = numberingDoubt("the first column numbers the rows, as an index does");
    const bool isLong = shape.rows >= shortestCounting, fromZero = firstColumn_.countsFrom(0);
    require(!isLong || !fromZero, doubt);
    const bool standsOut = firstColumn_.rises() && firstColumn_.besideOnlyDecimals();
    if (isLong ? standsOut || firstColumn_.countsFrom(1) : standsOut && fromZero)
      addSentence(warning, doubt + " It is read as part of the matrix.");
  }

  /// Empty cells may pad the table, or stand for zeros.
  void judgeBlanks() {
    shape.blankRows = cells_.blankRows();
    shape.blankColumns = cells_.blankColumns();
    const auto doubt = [&](const char* part) {
      return text(name_, ": ", part,
                  " only empty cells, so it is left out. If it belongs to the matrix, write 0 in "
                  "its cells.");
    };
    if (shape.blankRows > 0) addSentence(warning, doubt("a row has"));
    // MATLAB's save -ascii -tabs ends every row with a tab.
    if (shape.blankColumns > (cells_.separator() == '\t' ? 1 : 0))
      addSentence(warning, doubt("the last column has"));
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
      if (shape.rows > 2) addSentence(warning, doubt + " It is read as two.");
    } else {
      reading.ambiguity = doubt;
    }
  }

  TableCells cells_;
  std::string name_, markedCell_;
  char mark_ = 0;
  Numbering firstRow_, firstColumn_;
  bool allLookGrouped_ = true;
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
