#include "RGADI_TableCells.hpp"

#include <algorithm>

#include "RGADI_Escaping.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"

namespace RGADI::Details {
namespace {

/// In the order of their claims: beside a semicolon or a tab, a comma is a decimal comma.
constexpr std::string_view tableSeparators = ";\t,| ";

/// A spreadsheet's error, such as #DIV/0!, is a cell: skipping it would drop a row.
bool isTableComment(std::string_view line) {
  line = trimmed(line);
  if (startsWith(line, "%")) return true;
  if (!startsWith(line, "#")) return false;
  const std::string_view first = line.substr(0, line.find_first_of(tableSeparators));
  return first != "#N/A" && (first.size() < 4 || (first.back() != '!' && first.back() != '?'));
}

std::size_t findUnquoted(std::string_view line, std::string_view characters) {
  bool quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '"') quoted = !quoted;
    if (!quoted && std::count(characters.begin(), characters.end(), line[at]) > 0) return at;
  }
  return std::string_view::npos;
}

char separatorOf(std::string_view line) {
  if (line.find(",\t") != std::string_view::npos) return ',';
  for (const char& separator : tableSeparators) {
    // A tab at an end of the line may only pad it.
    const std::string_view searched = separator == '\t' && line[0] != '\t' ? trimmed(line) : line;
    if (findUnquoted(searched, {&separator, 1}) != std::string_view::npos) return separator;
  }
  return TableCells::blanks;
}

/// In UTF-8. A sign, a digit or a blank beyond ASCII is no letter: its row must not be skipped.
bool startsWithLetter(std::string_view word) {
  const auto isIn = [&](std::string_view first, std::string_view end) {
    return word >= first && word < end;
  };
  // Beyond ASCII: the micro sign; Latin, Greek, Cyrillic and other alphabets; symbols such as the
  // ohm; the scripts of East Asia; and mathematical letters.
  return isIn("a", "{") || startsWith(word, "_") || isIn("\u00B5", "\u00B6") ||
         isIn("\u00C0", "\u2000") || isIn("\u2100", "\u2150") || isIn("\u3040", "\uE000") ||
         isIn("\U0001D400", "\U0001D7CE");
}

/// Whether the cell is a name, and not a number that is merely bad.
bool isCellName(std::string_view cell) {
  const std::string word = lowerCase(bareCell(cell));
  for (const char* value : {"nan", "inf", "infinity", "na", "n/a", "true", "false", "none", "null"})
    if (word == value) return false;
  if (word.empty() || startsWithLetter(word)) return true;
  return word.find_first_of("0123456789") == std::string::npos && word.find_first_of("#+-") != 0;
}

}  // namespace

std::string_view bareCell(std::string_view cell) {
  cell = trimmed(cell);
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

TableCells::TableCells(ByteStream bytes) : lines_(std::move(bytes)) {
  while (nextPiece() && isHeading()) {
    heading_ = excerpt(line_);
    hasLabels_ = bareCell(cells_[0]).empty();
    blankRows_ = blankColumns_ = 0;
    headingCells_ = static_cast<long long>(cells_.size());
    while (lines_.lineGoesOn() && nextPiece())
      headingCells_ += static_cast<long long>(cells_.size());
  }
  inBody_ = true;
  column_ = hasLabels_ ? -1 : 0;
}

/// The next line that has cells, or more of a long one.
bool TableCells::nextPiece() {
  const bool resumed = lines_.lineGoesOn(), fixed = inBody_ || declared_ || resumed;
  cells_.clear();
  nextCell_ = 0;
  while (lines_.next(line_, fixed ? std::string_view(&separator_, 1) : tableSeparators)) {
    constexpr std::string_view dosEndOfFile = "\x1a", declaration = "sep=";
    if (!resumed && (line_.empty() || line_ == dosEndOfFile || isTableComment(line_))) {
      while (lines_.lineGoesOn()) lines_.next(line_, tableSeparators);
      continue;
    }
    if (!fixed && line_.size() == declaration.size() + 1 && startsWith(line_, declaration)) {
      separator_ = line_.back();
      declared_ = true;
      return nextPiece();
    }
    if (!fixed) separator_ = separatorOf(line_);
    split();
    if (!cells_.empty() || resumed || lines_.lineGoesOn()) return true;
  }
  return false;
}

void TableCells::split() {
  const bool atBlanks = separator_ == blanks;
  const std::string_view separators = atBlanks ? " \t" : std::string_view(&separator_, 1);
  for (std::string_view rest = line_; !rest.empty();) {
    const std::string_view cell = rest.substr(0, findUnquoted(rest, separators));
    if (!cell.empty() || !atBlanks) cells_.push_back(cell);
    rest.remove_prefix(std::min(cell.size() + 1, rest.size()));
  }
  if (lines_.lineGoesOn()) return;
  // A spreadsheet pads its rows to the widest.
  long long padding = !atBlanks && !line_.empty() && line_.back() == separator_ ? 1 : 0;
  for (; !cells_.empty() && bareCell(cells_.back()).empty(); ++padding) cells_.pop_back();
  if (!cells_.empty()) blankColumns_ = std::max(blankColumns_, padding);
  if (cells_.empty() && padding > 1) ++blankRows_;
}

bool TableCells::isHeading() {
  if (cells_.empty()) return false;
  if (std::all_of(cells_.begin(), cells_.end(), isCellName)) return true;
  // pandas numbers the columns, after an empty cell above its index.
  for (std::size_t i = 0; i < cells_.size(); ++i)
    if (bareCell(cells_[i]) != (i == 0 ? "" : std::to_string(i - 1))) return false;
  isNumbered_ = heading_.empty();
  return isNumbered_;
}

void TableCells::checkLabel(std::string_view label) const {
  // Otherwise the heading may have been a row with an empty cell.
  if (isNumbered_ && !isCellName(label) && bareCell(label) != std::to_string(row_)) {
    lines_.refuse(
        "the first row has an empty cell, but ", excerpt(label), " does not count the ",
        "rows as an index of pandas does. Write 0 for a zero, or save without the index.");
  }
}

bool TableCells::next(MatrixEntry& entry) {
  for (;; ++nextCell_, ++column_) {
    while (nextCell_ == cells_.size()) {
      if (!lines_.lineGoesOn()) endRow();
      if (!nextPiece()) return false;
    }
    if (column_ >= 0) break;
    checkLabel(cells_[nextCell_]);
  }
  entry = {row_, column_, numberIn(cells_[nextCell_++])};
  ++column_;
  return true;
}

void TableCells::endRow() {
  const long long start = hasLabels_ ? -1 : 0;
  if (column_ == start) return;
  if (row_++ == 0) rowLength_ = column_;
  if (column_ != rowLength_) {
    lines_.refuse(column_ < rowLength_ && lines_.lineIsOpen() ? "the file is cut short: " : "",
                  "the row has ", column_, column_ == 1 ? " value" : " values",
                  ", but the first has ", rowLength_, ". Fill every cell, with 0 for a zero",
                  separator_ == ',' ? ", and write decimal points, not decimal commas." : ".");
  }
  column_ = start;
}

double TableCells::numberIn(std::string_view cell) const {
  const std::string_view word = bareCell(cell);
  if (word.empty()) lines_.refuse("cell ", column_ + 1, " is empty. Write 0 for a zero.");
  if (const auto number = parseDouble(word)) return *number;
  const bool quoted = word.size() < trimmed(cell).size();
  if (const auto comma = word.find(',');
      comma != std::string_view::npos && (separator_ != blanks || quoted)) {
    if (const auto number = parseDouble(std::string(word).replace(comma, 1, "."))) return *number;
  }
  if (word.find_first_of(" \t") != std::string_view::npos && !isCellName(word)) {
    lines_.refuse(excerpt(word), " is not one number. Use one separator throughout, and with ",
                  "decimal commas make it a semicolon or a tab.");
  }
  if (isCellName(word)) {
    lines_.refuse(excerpt(word), " is not a number. Save the table without labels, and start any ",
                  "other line of text with #.");
  }
  return finiteNumber(lines_, word);
}

}  // namespace RGADI::Details
