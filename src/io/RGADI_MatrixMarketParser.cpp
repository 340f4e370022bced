#include <array>
#include <cmath>

#include "RGADI_EntrySource.hpp"
#include "RGADI_Escaping.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"

namespace RGADI::Details {
namespace {

enum class Field { Real, Integer, Pattern };
enum class Symmetry { General, Symmetric, Skew };

/// The first few words of a line, and how many it has.
struct Words {
  std::array<std::string_view, 5> word;
  std::size_t count = 0;
};

bool isBlank(char c) {
  constexpr char dosEndOfFile = '\x1a';
  return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == dosEndOfFile);
}

/// A percent sign begins a comment, unless it clings to a word.
Words wordsOf(std::string_view line) {
  Words words;
  for (std::size_t at = 0;;) {
    while (at < line.size() && isBlank(line[at])) ++at;
    if (at == line.size() || line[at] == '%') return words;
    const std::size_t start = at;
    while (at < line.size() && !isBlank(line[at])) ++at;
    if (words.count < words.word.size()) words.word[words.count] = line.substr(start, at - start);
    ++words.count;
  }
}

class MatrixMarketParser final : public EntrySource {
 public:
  explicit MatrixMarketParser(ByteStream bytes) : lines_(std::move(bytes)) {
    readBanner();
    readSizes();
  }

  MatrixShape shape() const override { return {rows_, columns_, coordinate_ ? declared_ : 0}; }
  std::string shapePlace() const override { return shapePlace_; }
  std::string warning() const override { return warning_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    while (entries.size() < count) {
      const Words words = nextWords();
      if (words.count == 0) {
        if (found_ == declared_) return false;
        lines_.refuse("the file is cut short: it ends after ", found_, " of its ", declared_,
                      " entries.");
      }
      if (found_++ == declared_) {
        lines_.refuse("too many entries: the header declares ", declared_, ".");
      }
      if (coordinate_) {
        addMirrored(coordinateEntry(words), entries);
      } else if (const MatrixEntry entry = arrayEntry(words); entry.value != 0) {
        addMirrored(entry, entries);
      }
      if (lines_.lineIsOpen()) warning_ = openLineWarning(lines_);
    }
    return true;
  }

 private:
  /// Of the next line that has any.
  Words nextWords() {
    while (lines_.next(line_)) {
      const Words words = wordsOf(line_);
      if (words.count > 0) return words;
    }
    return {};
  }

  void readBanner() {
    constexpr const char* example = "\"%%MatrixMarket matrix coordinate real general\"";
    while (lines_.next(line_)) {
      const std::string line = lowerCase(trimmed(line_));
      if (line.empty()) continue;
      if (line[0] != '%') {
        lines_.refuse("expected a header such as ", example, ", not ", excerpt(line_), ".");
      }
      const std::size_t start = std::min(line.find_first_not_of('%'), line.size());
      const Words words = wordsOf(std::string_view(line).substr(start));
      const bool comment = words.word[0] != "matrixmarket" && line.rfind("%%matrixmarket", 0) != 0;
      if (comment) continue;
      if (words.count != 5 || words.word[0] != "matrixmarket" || words.word[1] != "matrix") {
        lines_.refuse("the header must have the form ", example, ", not ", excerpt(line_), ".");
      }
      readQualifiers(words.word[2], words.word[3], words.word[4]);
      return;
    }
    lines_.refuse("the file is empty, or has no header such as ", example, ".");
  }

  void readQualifiers(std::string_view format, std::string_view field, std::string_view symmetry) {
    coordinate_ = format == "coordinate";
    if (!coordinate_ && format != "array") {
      lines_.refuse("the format must be coordinate or array, not ", excerpt(format), ".");
    }
    if (field == "complex") lines_.refuse("complex values are not supported.");
    if (field == "integer" || field == "unsigned-integer") {
      field_ = Field::Integer;
    } else if (field == "pattern" && coordinate_) {
      field_ = Field::Pattern;
    } else if (field != "real" && field != "double") {
      lines_.refuse("the field must be real, integer or, with coordinate, pattern, not ",
                    excerpt(field), ".");
    }
    if (symmetry == "symmetric" || symmetry == "hermitian") {
      symmetry_ = Symmetry::Symmetric;
    } else if (symmetry == "skew-symmetric") {
      symmetry_ = Symmetry::Skew;
    } else if (symmetry != "general") {
      lines_.refuse("the symmetry must be general, symmetric or skew-symmetric, not ",
                    excerpt(symmetry), ".");
    }
  }

  void readSizes() {
    const Words words = nextWords();
    if (words.count == 0) lines_.refuse("the file is cut short: it ends before its sizes.");
    expectWords(words, coordinate_ ? 3 : 2,
                coordinate_ ? "rows, columns and entries" : "rows and columns");
    shapePlace_ = lines_.place();
    rows_ = wholeNumber(lines_, words.word[0], "the number of rows", 0, largestCount);
    columns_ = wholeNumber(lines_, words.word[1], "the number of columns", 0, largestCount);
    if (rows_ == 0 || columns_ == 0) throw EmptyMatrix(lines_.bytes().name);
    if (symmetry_ != Symmetry::General && rows_ != columns_) {
      lines_.refuse("a symmetric or skew-symmetric matrix must be square, not ", rows_, " by ",
                    columns_, ".");
    }
    declared_ = coordinate_
                    ? wholeNumber(lines_, words.word[2], "the number of entries", 0, largestCount)
                    : entriesOfArray();
    if (const auto size = lines_.bytes().size; size && declared_ > *size / 2) {
      lines_.refuse("the file is cut short: its ", *size, " bytes cannot hold ", declared_,
                    " entries.");
    }
    nextRow_ = firstStoredRow(0);
  }

  long long entriesOfArray() const {
    if (rows_ > largestCount / columns_) {
      lines_.refuse("a ", rows_, " by ", columns_, " array is beyond the limit of ", largestCount,
                    " entries.");
    }
    if (symmetry_ == Symmetry::General) return rows_ * columns_;
    return rows_ * (symmetry_ == Symmetry::Skew ? rows_ - 1 : rows_ + 1) / 2;
  }

  long long firstStoredRow(long long column) const {
    if (symmetry_ == Symmetry::General) return 0;
    return symmetry_ == Symmetry::Skew ? column + 1 : column;
  }

  MatrixEntry arrayEntry(const Words& words) {
    expectWords(words, 1, "one value a line, column after column");
    const MatrixEntry entry{nextRow_, nextColumn_, value(words.word[0])};
    if (++nextRow_ == rows_) nextRow_ = firstStoredRow(++nextColumn_);
    return entry;
  }

  MatrixEntry coordinateEntry(const Words& words) {
    const bool pattern = field_ == Field::Pattern;
    expectWords(words, pattern ? 2 : 3, pattern ? "row and column" : "row, column and value");
    const MatrixEntry entry{wholeNumber(lines_, words.word[0], "the row index", 1, rows_) - 1,
                            wholeNumber(lines_, words.word[1], "the column index", 1, columns_) - 1,
                            pattern ? 1.0 : value(words.word[2])};
    if (symmetry_ == Symmetry::General || entry.value == 0) return entry;
    if (symmetry_ == Symmetry::Skew && entry.row == entry.column) {
      lines_.refuse("a skew-symmetric matrix has a zero diagonal.");
    }
    hasLower_ = hasLower_ || entry.row > entry.column;
    hasUpper_ = hasUpper_ || entry.row < entry.column;
    if (hasLower_ && hasUpper_) {
      lines_.refuse(
          "there are entries in both triangles, but the header promises only one. "
          "Declare the matrix general, or keep one triangle.");
    }
    return entry;
  }

  void addMirrored(const MatrixEntry& entry, std::vector<MatrixEntry>& entries) const {
    entries.push_back(entry);
    if (symmetry_ == Symmetry::General || entry.row == entry.column) return;
    entries.push_back(
        {entry.column, entry.row, symmetry_ == Symmetry::Skew ? -entry.value : entry.value});
  }

  void expectWords(const Words& words, std::size_t count, const char* expected) const {
    if (words.count == count) return;
    const bool cutShort = words.count < count && lines_.lineIsOpen();
    lines_.refuse(cutShort ? "the file is cut short: " : "", "expected ", expected,
                  ", separated by blanks, not ", excerpt(line_), ".");
  }

  double value(std::string_view word) const {
    const double number = finiteNumber(lines_, word);
    if (field_ == Field::Integer && number != std::floor(number)) {
      lines_.refuse(excerpt(word), " is no integer. Declare the matrix real.");
    }
    return number;
  }

  LineReader lines_;
  std::string_view line_;
  bool coordinate_ = true;
  Field field_ = Field::Real;
  Symmetry symmetry_ = Symmetry::General;
  long long rows_ = 0, columns_ = 0, declared_ = 0, found_ = 0;
  long long nextRow_ = 0, nextColumn_ = 0;
  bool hasLower_ = false, hasUpper_ = false;
  std::string shapePlace_, warning_;
};

}  // namespace

std::unique_ptr<EntrySource> openMatrixMarket(ByteStream bytes) {
  return std::make_unique<MatrixMarketParser>(std::move(bytes));
}

}  // namespace RGADI::Details
