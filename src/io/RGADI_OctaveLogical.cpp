#include "RGADI_OctaveLogical.hpp"

#include <algorithm>

#include "RGADI_Inflation.hpp"

namespace RGADI::Details {
namespace {

/// Walks the tagged elements of a MATLAB file, to the first data element of one variable.
class ElementCursor {
 public:
  static constexpr long long int32Type = 5, compressedType = 15, tagSize = 8, wordSize = 4;

  struct Tag {
    long long type = 0, length = 0;
    long long end = 0;  ///< The position of the next tag.
  };

  ElementCursor(const ByteStream& file, const std::string& name)
      : place_(text(file.name, ":", name)) {
    std::size_t dot = name.find('.');
    findVariable(file, name.substr(0, dot));
    while (dot != std::string::npos) {
      const std::size_t start = dot + 1;
      dot = name.find('.', start);
      findField(name.substr(start, dot - start));
    }
  }

  const std::string& place() const { return place_; }
  const std::vector<long long>& sizes() const { return sizes_; }
  long long endOfMatrix() const { return endOfMatrix_; }

  void requireIntact(bool condition) const {
    if (!condition) throw InputError(place_ + " is damaged or cut short.");
  }

  long long word() { return wordOf(bytes(wordSize)); }

  Tag tag() {
    const long long start = position_, first = word();
    // An element of up to four bytes has its length in the upper half of its type.
    constexpr long long half = 65536;
    if (first >= half) return {first % half, first / half, start + tagSize};
    const long long length = word();
    return {first, length, position_ + (length + tagSize - 1) / tagSize * tagSize};
  }

  void skipTo(long long position) {
    requireIntact(position >= position_);
    while (position_ < position) bytes(std::min(position - position_, longestPiece));
  }

 private:
  static constexpr long long headerSize = 128, longestPiece = 1 << 20;

  long long wordOf(std::string_view four) const {
    return static_cast<long long>(unsignedOf(four, bigEndian_));
  }

  std::string bytes(long long count) {
    position_ += count;
    return take(stream_, count);
  }

  std::string shortElement() {
    const Tag found = tag();
    requireIntact(found.length <= longestPiece);
    std::string content = bytes(found.length);
    skipTo(found.end);
    return content;
  }

  /// Reads the flags and the sizes of a matrix, and returns its name.
  std::string enter(const Tag& matrix) {
    endOfMatrix_ = matrix.end;
    shortElement();
    const std::string sizes = shortElement();
    sizes_.clear();
    for (std::size_t at = 0; at < sizes.size(); at += wordSize)
      sizes_.push_back(wordOf(std::string_view(sizes).substr(at, wordSize)));
    const std::string name = shortElement();
    return name.substr(0, name.find('\0'));
  }

  void findVariable(const ByteStream& file, const std::string& name) {
    stream_ = file.from(0);
    bigEndian_ = take(stream_, headerSize)[headerSize - 2] == 'M';
    for (long long next = headerSize;;) {
      stream_ = file.from(next);
      Tag element = tag();
      next += tagSize + element.length;
      if (element.type == compressedType) {
        stream_ = inflated(std::move(stream_), Deflate::Wrapped);
        element = tag();
      }
      if (element.length > 0 && enter(element) == name) return;
    }
  }

  void findField(const std::string& field) {
    const std::size_t width = wordOf(shortElement().substr(0, wordSize));
    const std::string names = shortElement();
    for (std::size_t at = 0;; at += width) {
      requireIntact(width > 0 && at < names.size());
      const std::string name = names.substr(at, width);
      const Tag element = tag();
      if (name.substr(0, name.find('\0')) == field) return void(enter(element));
      skipTo(element.end);
    }
  }

  std::string place_;
  ByteStream stream_;
  bool bigEndian_ = false;
  long long position_ = 0, endOfMatrix_ = 0;
  std::vector<long long> sizes_;
};

/// The row indices and the starts of the columns are read side by side. Every entry is true.
class OctaveLogical final : public EntrySource {
 public:
  OctaveLogical(const ByteStream& file, const std::string& name)
      : rows_(file, name), starts_(file, name) {
    const ElementCursor::Tag indices = rows_.tag();
    isSparse_ = indices.type == ElementCursor::int32Type && indices.end < rows_.endOfMatrix();
    if (!isSparse_) return;
    const std::vector<long long>& sizes = rows_.sizes();
    rows_.requireIntact(sizes.size() == 2);
    shape_ = {sizes[0], sizes[1], indices.length / ElementCursor::wordSize};
    starts_.skipTo(starts_.tag().end);
    const ElementCursor::Tag starts = starts_.tag();
    rows_.requireIntact(starts.type == ElementCursor::int32Type &&
                        starts.length == (shape_.columns + 1) * ElementCursor::wordSize &&
                        starts_.word() == 0);
  }

  bool isSparse() const { return isSparse_; }
  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return rows_.place(); }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; entries.size() < count; ++next_) {
      while (next_ == columnEnd_) {
        if (++column_ >= shape_.columns) return false;
        columnEnd_ = starts_.word();
        rows_.requireIntact(columnEnd_ >= next_ && columnEnd_ <= shape_.sparseEntries);
      }
      entries.push_back({rows_.word(), column_, 1});
      rows_.requireIntact(entries.back().row < shape_.rows);
    }
    return true;
  }

 private:
  ElementCursor rows_, starts_;
  bool isSparse_ = false;
  MatrixShape shape_;
  long long next_ = 0, column_ = -1, columnEnd_ = 0;
};

}  // namespace

std::unique_ptr<EntrySource> openOctaveLogical(const ByteStream& file, const std::string& name) {
  auto logical = std::make_unique<OctaveLogical>(file, name);
  if (!logical->isSparse()) return nullptr;
  return logical;
}

}  // namespace RGADI::Details
