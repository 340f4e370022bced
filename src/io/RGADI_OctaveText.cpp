#include <algorithm>
#include <limits>

#include "RGADI_OctaveIndex.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_TextNumbers.hpp"
#include "RGADI_VariableFile.hpp"

namespace RGADI::Details {
namespace {

enum class OctaveForm { Dense, Sparse, Diagonal, Permutation, Range };

OctaveForm formOfType(const std::string& type, const std::string& place) {
  const auto has = [&](const char* part) { return type.find(part) != std::string::npos; };
  require(!has("complex"), place, ": complex values are not supported.");
  if (type == "null_matrix") throw EmptyMatrix(place);
  if (type == "range" || type == "double_range") return OctaveForm::Range;
  require((has("matrix") || has("scalar") || type == "bool") && !has("struct"), place,
          notNumericRefusal);
  if (has("sparse")) return OctaveForm::Sparse;
  if (has("diagonal")) return OctaveForm::Diagonal;
  return has("permutation") ? OctaveForm::Permutation : OctaveForm::Dense;
}

class OctaveVariable final : public EntrySource {
 public:
  OctaveVariable(ByteStream bytes, std::string place, OctaveHeader header, std::string warning)
      : lines_(std::move(bytes)),
        place_(std::move(place)),
        warning_(std::move(warning)),
        header_(std::move(header)),
        form_(formOfType(header_.type, place_)) {
    for (std::string_view line; lines_.lineNumber() < header_.lastLine;)
      if (!lines_.next(line, " ")) lines_.refuse("the file changed while it was read.");
    if (form_ == OctaveForm::Range) readRange();
    if (header_.rows == 0 || header_.columns == 0 || header_.pages == 0) throw EmptyMatrix(place_);
    require(header_.pages == 1, place_, " has more than two dimensions, so it is no matrix.");
    declared_ = declaredEntries();
    const auto size = lines_.bytes().size;
    if (size && form_ != OctaveForm::Range && declared_ > *size / 2)
      lines_.refuse("the file is cut short: its ", *size, " bytes cannot hold ", declared_,
                    " entries.");
  }

  MatrixShape shape() const override {
    return {header_.rows, header_.columns, form_ == OctaveForm::Dense ? 0 : declared_};
  }
  std::string shapePlace() const override { return place_; }
  std::string warning() const override { return warning_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; found_ < declared_; ++found_) {
      if (entries.size() >= count) return true;
      const MatrixEntry entry = nextEntry();
      if (entry.value != 0 || form_ != OctaveForm::Dense) entries.push_back(entry);
    }
    if (!nextWord().empty())
      lines_.refuse("too many entries: the header declares ", declared_, ".");
    return false;
  }

 private:
  long long declaredEntries() const {
    if (form_ == OctaveForm::Sparse) return header_.sparseEntries;
    if (form_ == OctaveForm::Diagonal || form_ == OctaveForm::Permutation)
      return std::min(header_.rows, header_.columns);
    require(header_.rows <= largestCount / header_.columns, place_, " is beyond the limit of ",
            largestCount, " entries.");
    return header_.rows * header_.columns;
  }

  /// Empty at the end of the variable.
  std::string_view nextWord() {
    while ((rest_ = trimmed(rest_)).empty()) {
      if (!lines_.next(rest_, " ") || octaveKeyword(rest_, "name")) return {};
      if (startsWith(trimmed(rest_), "#")) rest_ = {};
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string_view requiredWord() {
    const std::string_view word = nextWord();
    if (word.empty())
      lines_.refuse("the variable is cut short: it ends after ", found_, " of its ", declared_,
                    " entries.");
    return word;
  }

  double nextValue() { return finiteNumber(lines_, requiredWord()); }

  long long nextIndex(long long count) {
    return wholeNumber(lines_, requiredWord(), "the index", 1, count) - 1;
  }

  void readRange() {
    base_ = nextValue();
    limit_ = nextValue();
    increment_ = nextValue();
    // As in Octave, rounding may take the last step just past the limit.
    constexpr double slack = 3 * std::numeric_limits<double>::epsilon();
    const double reach = slack * std::max(std::abs(base_), std::abs(limit_));
    // Octave stores ones(1, n) with the increment 0, and n as the limit.
    const double length =
        increment_ == 0
            ? limit_
            : std::floor((limit_ - base_ + std::copysign(reach, increment_)) / increment_) + 1;
    if (!(length <= largestCount))
      lines_.refuse("the range is beyond the limit of ", largestCount, " entries.");
    header_.rows = 1;
    header_.columns = static_cast<long long>(std::max(length, 0.0));
  }

  double valueOfRange() const {
    const double value = base_ + static_cast<double>(found_) * increment_;
    if (increment_ == 0) return value;
    return increment_ > 0 ? std::min(value, limit_) : std::max(value, limit_);
  }

  MatrixEntry nextEntry() {
    const long long rows = header_.rows, columns = header_.columns;
    switch (form_) {
      case OctaveForm::Sparse:
        return {nextIndex(rows), nextIndex(columns), nextValue()};
      case OctaveForm::Diagonal:
        return {found_, found_, nextValue()};
      case OctaveForm::Permutation:
        if (header_.byColumns) return {nextIndex(rows), found_, 1};
        return {found_, nextIndex(columns), 1};
      case OctaveForm::Range:
        return {0, found_, valueOfRange()};
      case OctaveForm::Dense:
        break;
    }
    if (header_.byColumns) return {found_ % rows, found_ / rows, nextValue()};
    return {found_ / columns, found_ % columns, nextValue()};
  }

  LineReader lines_;
  std::string_view rest_;
  std::string place_, warning_;
  OctaveHeader header_;
  OctaveForm form_;
  long long declared_ = 0, found_ = 0;
  double base_ = 0, limit_ = 0, increment_ = 0;
};

class OctaveText final : public VariableFile {
 public:
  explicit OctaveText(ByteStream bytes)
      : bytes_(rereadable(std::move(bytes))), index_(indexOfOctaveText(bytes_.from(0))) {}

  std::vector<std::string> names(const std::string& parent) const override {
    const auto& variables = index_.variables;
    if (const auto found = variables.find(parent); found != variables.end())
      require(found->second.type != "struct" || found->second.hasOneElement(), bytes_.name, ":",
              parent, structArrayRefusal);
    const std::string prefix = parent.empty() ? "" : parent + ".";
    std::vector<std::string> names;
    for (auto at = variables.lower_bound(prefix);
         at != variables.end() && startsWith(at->first, prefix); ++at) {
      if (at->first.find('.', prefix.size()) == std::string::npos)
        names.push_back(at->first.substr(prefix.size()));
    }
    return names;
  }

  std::unique_ptr<EntrySource> open(const std::string& name) const override {
    return std::make_unique<OctaveVariable>(bytes_.from(0), text(bytes_.name, ":", name),
                                            index_.variables.at(name), index_.warning);
  }

 private:
  ByteStream bytes_;
  OctaveIndex index_;
};

}  // namespace

std::unique_ptr<VariableFile> openOctaveText(ByteStream bytes) {
  return std::make_unique<OctaveText>(std::move(bytes));
}

}  // namespace RGADI::Details
