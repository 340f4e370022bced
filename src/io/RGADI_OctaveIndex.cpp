#include "RGADI_OctaveIndex.hpp"

#include <sstream>
#include <vector>

#include "RGADI_EntrySource.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"

namespace RGADI::Details {
namespace {

/// Far beyond any workspace. They keep the index of a packed file within some megabytes.
constexpr std::size_t mostVariables = 65535, longestVariableName = 1024, deepestStruct = 64;
constexpr std::size_t longestTypeName = 64;
/// The type of a result of find or sort. It wraps one variable, which has the numbers.
constexpr std::string_view lazyIndex = "lazy_index";

class OctaveScanner {
 public:
  explicit OctaveScanner(ByteStream bytes) : lines_(std::move(bytes)) {}

  OctaveIndex scan() {
    bool endsBlank = false;
    for (bool resumed = false; lines_.next(line_, " "); resumed = lines_.lineGoesOn()) {
      endsBlank = !resumed && trimmed(line_).empty();
      if (textLeft_ > 0) {
        skipText();
      } else if (!resumed && !lines_.lineGoesOn()) {
        readKeyword();
      }
    }
    closeVariable();
    if (!parents_.empty()) lines_.refuse("the file is cut short inside a struct or a cell.");
    if (!endsBlank) {
      index_.warning = lines_.place() +
                       ": the file lacks the blank line that Octave ends it with. If it was cut "
                       "short, variables may be missing and its last value wrong.";
    }
    return std::move(index_);
  }

 private:
  /// A variable whose own variables follow it.
  struct Parent {
    /// A plain struct names its fields. One of type "struct" wraps each in a cell. The content of
    /// anything else, such as a cell or a function, cannot be named.
    enum class Kind { Struct, WrappingStruct, Wrapper, Opaque };

    std::string name;
    Kind kind;
    long long childrenLeft;
  };

  long long size(std::string_view word) const {
    return wholeNumber(lines_, word, "a size", 0, largestCount);
  }

  long long product(long long first, long long second) const {
    if (second > 0 && first > largestCount / second)
      lines_.refuse("the sizes are beyond the limit of ", largestCount, " entries.");
    return first * second;
  }

  /// A string may hold lines that look like keywords, so it is skipped by its length.
  void startText(long long length) {
    textLeft_ = length + 1;
    textHoldsName_ = false;
    // If the line of the length ends with CR LF, all line ends were converted after it was counted.
    countsCarriageReturns_ = !lines_.endedWithCrLf();
  }

  void skipText() {
    const int lineEnd = countsCarriageReturns_ && lines_.endedWithCrLf() ? 2 : 1;
    textLeft_ -= static_cast<long long>(line_.size()) + (lines_.lineGoesOn() ? 0 : lineEnd);
    textHoldsName_ = textHoldsName_ || octaveKeyword(line_, "name");
    if (textLeft_ > 0 || !textHoldsName_) return;
    // Otherwise the string has become shorter, and the name was that of the next variable.
    if (textLeft_ < 0 || !lines_.next(line_, " ") ||
        !(trimmed(line_).empty() || octaveKeyword(line_, "length")))
      lines_.refuse("a string is shorter than its header says, as happens if the line ends or the ",
                    "encoding of the file are changed. Use the file as Octave wrote it.");
    readKeyword();
  }

  bool isText() const { return header_.type.find("string") != std::string::npos; }

  void readKeyword() {
    if (const auto name = octaveKeyword(line_, "name")) return openVariable(*name);
    if (!isOpen_ || !readProperty()) return;
    header_.lastLine = lines_.lineNumber();
  }

  bool readProperty() {
    if (const auto type = octaveKeyword(line_, "type")) {
      if (!header_.type.empty()) lines_.refuse("the file is damaged: a type without a name.");
      constexpr std::string_view global = "global ";
      header_.type = type->substr(startsWith(*type, global) ? global.size() : 0, longestTypeName);
      isCell_ = header_.type == "cell";
      if (header_.type == lazyIndex) children_ = 1;
    } else if (const auto rows = octaveKeyword(line_, "rows")) {
      header_.rows = size(*rows);
      // The handle of a subfunction lists the functions around it, as a cell without a name.
      isCell_ = isCell_ || header_.type == "function handle";
    } else if (const auto columns = octaveKeyword(line_, "columns")) {
      header_.columns = size(*columns);
    } else if (const auto entries = octaveKeyword(line_, "nnz")) {
      header_.sparseEntries = size(*entries);
    } else if (const auto order = octaveKeyword(line_, "size")) {
      header_.rows = header_.columns = size(*order);
    } else if (const auto orientation = octaveKeyword(line_, "orient")) {
      header_.byColumns = *orientation == "c";
    } else if (const auto length = octaveKeyword(line_, "length")) {
      if (isText()) {
        startText(size(*length));
      } else {
        children_ = size(*length);
      }
    } else if (octaveKeyword(line_, "ndims")) {
      readDimensions();
    } else {
      return false;
    }
    return true;
  }

  void readDimensions() {
    if (!lines_.next(line_)) lines_.refuse("the file is cut short: it ends before the sizes.");
    std::istringstream words{std::string(line_)};
    std::string rows, columns;
    words >> rows >> columns;
    header_.rows = size(rows);
    header_.columns = size(columns);
    for (std::string word; words >> word;) header_.pages = product(header_.pages, size(word));
    header_.byColumns = true;
    if (isText()) startText(elements());
  }

  long long elements() const {
    return product(product(header_.rows, header_.columns), header_.pages);
  }

  void openVariable(std::string_view name) {
    closeVariable();
    isOpen_ = true;
    header_ = {};
    children_ = 0;
    name_ = name;
    isWrapper_ = false;
    if (!parents_.empty()) {
      Parent& parent = parents_.back();
      --parent.childrenLeft;
      isWrapper_ = parent.kind == Parent::Kind::WrappingStruct;
      name_ = parent.kind == Parent::Kind::Wrapper ? parent.name : parent.name + "." + name_;
      if (parent.kind == Parent::Kind::Opaque) name_.clear();
    }
    if (name_.size() > longestVariableName)
      lines_.refuse("the name is longer than the limit of ", longestVariableName, " bytes.");
  }

  Parent::Kind kindOfVariable() const {
    if (name_.empty() || !header_.hasOneElement()) return Parent::Kind::Opaque;
    if (header_.type == "scalar struct") return Parent::Kind::Struct;
    if (header_.type == "struct") return Parent::Kind::WrappingStruct;
    return isWrapper_ || header_.type == lazyIndex ? Parent::Kind::Wrapper : Parent::Kind::Opaque;
  }

  void closeVariable() {
    if (!isOpen_) return;
    if (header_.type.empty()) lines_.refuse("the file is cut short: a variable has no type.");
    if (!name_.empty()) {
      auto& variables = index_.variables;
      // The fields of an earlier struct of this name; the slash follows the dot in ASCII.
      variables.erase(variables.lower_bound(name_ + "."), variables.lower_bound(name_ + "/"));
      variables[name_] = header_;
      if (variables.size() > mostVariables)
        lines_.refuse("there are more variables than the limit of ", mostVariables, ".");
    }
    if (isCell_) children_ = elements();
    parents_.push_back({name_, kindOfVariable(), children_});
    if (parents_.size() > deepestStruct)
      lines_.refuse("structs and cells nest beyond the limit of ", deepestStruct, " levels.");
    while (!parents_.empty() && parents_.back().childrenLeft == 0) parents_.pop_back();
  }

  LineReader lines_;
  std::string_view line_;
  OctaveIndex index_;
  std::vector<Parent> parents_;
  // The variable that is being read.
  std::string name_;
  OctaveHeader header_;
  long long children_ = 0, textLeft_ = 0;
  bool isOpen_ = false, isWrapper_ = false, isCell_ = false;
  bool countsCarriageReturns_ = false, textHoldsName_ = false;
};

}  // namespace

OctaveIndex indexOfOctaveText(ByteStream bytes) { return OctaveScanner(std::move(bytes)).scan(); }

std::optional<std::string_view> octaveKeyword(std::string_view line, std::string_view key) {
  line = trimmed(line);
  if (line.empty() || (line[0] != '#' && line[0] != '%')) return std::nullopt;
  line = trimmed(line.substr(1));
  if (!startsWith(line, key) || line.substr(key.size(), 1) != ":") return std::nullopt;
  return trimmed(line.substr(key.size() + 1));
}

}  // namespace RGADI::Details
