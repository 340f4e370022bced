#include <algorithm>
#include <set>

#include "RGADI_FileFormat.hpp"
#include "RGADI_Inflation.hpp"
#include "RGADI_MatlabHdf5.hpp"
#include "RGADI_MatlabIndex.hpp"

namespace RGADI::Details {
namespace {

using Form = MatlabArray::Form;

/// The parts of a sparse matrix are read side by side, so that none is held whole.
class MatlabMatrix final : public EntrySource {
 public:
  MatlabMatrix(const ByteStream& file, const MatlabArray& array, std::string place)
      : place_(std::move(place)), form_(array.form) {
    requireIntact(form_ != Form::Damaged);
    const std::vector<long long>& sizes = array.sizes;
    if (std::count(sizes.begin(), sizes.end(), 0) > 0) throw EmptyMatrix(place_);
    require(!array.parts.empty() && form_ != Form::NotNumeric, place_, notNumericRefusal);
    require(sizes.size() <= 2, place_, " has more than two dimensions, so it is no matrix.");
    require(!array.isComplex, place_, ": complex values are not supported.");
    requireIntact(sizes.size() == 2);
    shape_ = {sizes[0], sizes[1], 0};
    for (const MatlabNumbers& part : array.parts) parts_.push_back(openNumbers(file, part, place_));
    stored_ = parts_[0].count();
    if (form_ == Form::Dense)
      requireIntact(stored_ / shape_.rows == shape_.columns && stored_ % shape_.rows == 0);
    if (form_ == Form::CompressedColumns)
      requireIntact(parts_[1].count() == shape_.columns + 1 && parts_[1].next() == 0);
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return place_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; hasMore(); ++next_) {
      if (entries.size() >= count) return true;
      const MatrixEntry entry = finiteEntry(place_, nextEntry());
      if (form_ != Form::Dense || entry.value != 0) entries.push_back(entry);
    }
    return false;
  }

 private:
  void requireIntact(bool condition) const {
    require(condition, place_, " is damaged or cut short.");
  }

  /// Compressed columns may have room for more entries than they hold.
  bool hasMore() {
    if (form_ != Form::CompressedColumns) return next_ < stored_;
    for (; next_ == columnEnd_ && column_ + 1 < shape_.columns; ++column_)
      columnEnd_ = parts_[1].nextWhole(columnEnd_, stored_);
    return next_ < columnEnd_;
  }

  MatrixEntry nextEntry() {
    if (form_ == Form::Dense) return {next_ % shape_.rows, next_ / shape_.rows, parts_[0].next()};
    const double value = parts_.size() > 2 ? parts_[2].next() : 1;
    if (form_ == Form::CompressedColumns)
      return {parts_[0].nextWhole(0, shape_.rows - 1), column_, value};
    return {parts_[0].nextWhole(1, shape_.rows) - 1, parts_[1].nextWhole(1, shape_.columns) - 1,
            value};
  }

  std::string place_;
  Form form_;
  MatrixShape shape_;
  std::vector<BinaryNumbers> parts_;
  long long stored_ = 0, next_ = 0, column_ = -1, columnEnd_ = 0;
};

class IndexedMatlabFile final : public VariableFile {
 public:
  IndexedMatlabFile(ByteStream bytes, MatlabIndex index)
      : bytes_(std::move(bytes)), index_(std::move(index)) {}

  std::vector<std::string> names(const std::string& parent) const override {
    std::vector<std::string> names;
    std::set<std::string> seen{""};
    for (const MatlabArray& member : parent.empty() ? index_.variables : fieldsOf(parent))
      if (seen.insert(member.name).second) names.push_back(member.name);
    return names;
  }

  std::string gap() const override {
    return index_.hasGap ? " The rest of the file is damaged. Save it again." : "";
  }

  std::unique_ptr<EntrySource> open(const std::string& name) const override {
    return std::make_unique<MatlabMatrix>(bytes_, find(name), placeOf(name));
  }

 private:
  std::string placeOf(const std::string& name) const { return text(bytes_.name, ":", name); }

  /// Of two with one name the later counts, as in Octave and SciPy.
  const MatlabArray& find(const std::string& name) const {
    const std::size_t dot = name.rfind('.');
    const bool isField = dot != std::string::npos && dot > 0;
    const auto& members = isField ? fieldsOf(name.substr(0, dot)) : index_.variables;
    const std::string own = isField ? name.substr(dot + 1) : name;
    const auto found = std::find_if(members.rbegin(), members.rend(),
                                    [&](const MatlabArray& member) { return member.name == own; });
    require(found != members.rend(), placeOf(name), " is damaged or cut short.");
    return *found;
  }

  const std::vector<MatlabArray>& fieldsOf(const std::string& name) const {
    const MatlabArray& array = find(name);
    // A field in the damaged part, such as E, would be lost.
    require(array.form != Form::Damaged || array.fields.empty(), placeOf(name),
            " is damaged or cut short.");
    require(array.form != Form::Struct || std::all_of(array.sizes.begin(), array.sizes.end(),
                                                      [](long long size) { return size == 1; }),
            placeOf(name), structArrayRefusal);
    return array.fields;
  }

  ByteStream bytes_;
  MatlabIndex index_;
};

}  // namespace

void skipBytes(ByteStream& bytes, long long count) {
  // It bounds the memory that a skip takes.
  constexpr long long longestPiece = 1 << 16;
  for (; count > 0; count -= longestPiece) take(bytes, std::min(count, longestPiece));
}

BinaryNumbers openNumbers(const ByteStream& file, const MatlabNumbers& numbers,
                          const std::string& name) {
  ByteStream bytes = file.from(numbers.packedAt.value_or(numbers.position));
  bytes.name = name;
  if (numbers.packedAt) {
    bytes = inflated(std::move(bytes), Deflate::Wrapped);
    skipBytes(bytes, numbers.position);
  }
  return {std::move(bytes), numbers.type, numbers.count};
}

std::unique_ptr<VariableFile> openMatlabFile(const ByteStream& bytes) {
  require(bytes.size && bytes.from, bytes.name,
          " is a MATLAB file in a pipe or in gzip. Unpack it into a plain file.");
  ByteStream start = bytes.from(0);
  const MatlabVersion version = matlabVersionOf(peek(start, matlabOpeningSize));
  if (version == MatlabVersion::Hdf5) return openMatlabHdf5(bytes.name);
  require(version != MatlabVersion::None, bytes.name, " is damaged, or no MATLAB file.");
  return std::make_unique<IndexedMatlabFile>(
      bytes, version == MatlabVersion::Four ? indexOfMatlab4(bytes) : indexOfMatlab5(bytes));
}

}  // namespace RGADI::Details
