// The layout is that of MathWorks' "MAT-File Format", chapter "Level 5 MAT-File Format". Versions 6
// and 7 have it too.
#include <algorithm>
#include <array>

#include "RGADI_Error.hpp"
#include "RGADI_Inflation.hpp"
#include "RGADI_MatlabIndex.hpp"

namespace RGADI::Details {
namespace {

/// The text, the version and the byte order that the file starts with.
constexpr long long version5HeaderSize = 128;
/// A tag is two words: a type and a length. Elements are padded to a multiple of its size.
constexpr long long tagSize = 8, wordSize = 4;
/// Of the flags, the sizes, or the names of a struct's fields.
constexpr long long longestDescription = 1 << 24;
/// A shorter distance is read through, which is cheaper than to open the file again.
constexpr long long shortestJump = 1 << 16;

enum ElementType { DoubleElement = 9, MatrixElement = 14, CompressedElement = 15 };
enum ArrayClass { Cell = 1, Struct = 2, Sparse = 5, LastNumeric = 15, Opaque = 17 };
enum ArrayFlag : unsigned { ClassMask = 0xFF, Logical = 0x200, Complex = 0x800 };

struct Element {
  long long type = 0;
  /// Of its content, without the tag and the padding.
  long long start = 0, length = 0;
  /// Where the element after it starts.
  long long next = 0;

  long long end() const { return start + length; }
};

/// An element that does not fit the one around it. Other variables can still be read.
class Malformed : public std::exception {};

class Version5Scanner {
 public:
  explicit Version5Scanner(const ByteStream& file) : file_(file), stream_(file.from(0)) {
    bigEndian_ = bytesAt(0, version5HeaderSize)[version5HeaderSize - 2] == 'M';
  }

  MatlabIndex scan() {
    MatlabIndex index;
    for (long long at = version5HeaderSize, end = file_.size.value_or(0); at < end;) {
      const Element element = tagAt(at);
      index.hasGap = element.type != MatrixElement && element.type != CompressedElement;
      if (index.hasGap) break;
      require(element.end() <= end, file_.name, " is cut short.");
      at = element.end();
      MatlabArray variable = readVariable(element);
      index.hasGap = variable.name.empty() && variable.form == MatlabArray::Form::Damaged;
      if (index.hasGap) break;
      // MATLAB keeps the content of its objects in a last variable without a name.
      if (!variable.name.empty()) index.variables.push_back(std::move(variable));
    }
    return index;
  }

 private:
  /// In compressed data, the position must not go back.
  std::string bytesAt(long long position, long long count) {
    if (position < position_ || (!packedAt_ && position - position_ >= shortestJump)) {
      if (packedAt_) throw Malformed();
      stream_ = file_.from(position);
    } else {
      skipBytes(stream_, position - position_);
    }
    position_ = position + count;
    return take(stream_, count);
  }

  long long wordIn(std::string_view bytes, std::size_t at = 0) const {
    return static_cast<long long>(unsignedOf(bytes.substr(at, wordSize), bigEndian_));
  }

  Element tagAt(long long at) {
    // An element of up to four bytes has its length in the upper half of its type.
    constexpr long long half = 1 << 16;
    const long long first = wordIn(bytesAt(at, wordSize));
    if (first >= half) return {first % half, at + wordSize, first / half, at + tagSize};
    const long long length = wordIn(bytesAt(at + wordSize, wordSize));
    return {first, at + tagSize, length, at + tagSize + (length + tagSize - 1) / tagSize * tagSize};
  }

  /// Takes the first element off what is left of an array.
  Element takeElement(Element& rest) {
    if (rest.length < tagSize) throw Malformed();
    const Element first = tagAt(rest.start);
    if (first.end() > std::min(rest.end(), first.next)) throw Malformed();
    rest.length -= first.next - rest.start;
    rest.start = first.next;
    return first;
  }

  std::string takeDescription(Element& rest) {
    const Element element = takeElement(rest);
    if (element.length > longestDescription) throw Malformed();
    return bytesAt(element.start, element.length);
  }

  MatlabNumbers numbersIn(const Element& element) const {
    constexpr std::array<const char*, 14> types{"",   "i1", "u1", "i2", "u2", "i4", "u4",
                                                "f4", "",   "f8", "",   "",   "i8", "u8"};
    if (element.type >= static_cast<long long>(types.size())) throw Malformed();
    const NumberType type = NumberType::named(types.at(element.type), bigEndian_);
    if (type.size == 0) throw Malformed();
    return {packedAt_, element.start, type, element.length / type.size};
  }

  MatlabArray readVariable(const Element& element) {
    const bool packed = element.type == CompressedElement;
    if (packed) {
      packedAt_ = element.start;
      stream_ = inflated(file_.from(element.start), Deflate::Wrapped);
      position_ = 0;
    }
    MatlabArray variable = readArray(packed ? tagAt(0) : element, 1, true);
    if (packed) {
      // The checksum is tested at the end of the data.
      for (std::string block(shortestJump, '\0'); stream_.read(block.data(), block.size()) > 0;) {
      }
      packedAt_.reset();
      stream_ = file_.from(position_ = element.end());
    }
    return variable;
  }

  /// `nameable` is false inside a cell or an array of structs, which is only checked for its depth.
  MatlabArray readArray(const Element& element, int depth, bool nameable) {
    requireMatlabDepth(depth, file_.name);
    if (nameable && ++arrays_ > mostMatlabArrays)
      throw InputError(text(file_.name, " has more variables and fields than the limit of ",
                            mostMatlabArrays, ". Save only the matrices."));
    MatlabArray array;
    try {
      if (element.type != MatrixElement) throw Malformed();
      if (element.length == 0) array.sizes = {0, 0};
      if (element.length > 0) readContent(element, depth, nameable, array);
    } catch (const Malformed&) {
      array.form = MatlabArray::Form::Damaged;
    }
    return array;
  }

  void readContent(Element rest, int depth, bool nameable, MatlabArray& array) {
    const auto flags = static_cast<unsigned>(wordIn(takeDescription(rest)));
    const unsigned type = flags & ClassMask;
    array.isComplex = (flags & Complex) != 0;
    // An object, such as a string or a datetime, has no sizes before its name.
    const std::string sizes = type == Opaque ? "" : takeDescription(rest);
    for (std::size_t at = 0; at < sizes.size() && array.sizes.size() <= mostDimensions;
         at += wordSize)
      array.sizes.push_back(wordIn(sizes, at));
    array.name = nameIn(takeDescription(rest));
    const bool isSingle = std::all_of(array.sizes.begin(), array.sizes.end(),
                                      [](long long size) { return size == 1; });
    const bool isEmpty = std::count(array.sizes.begin(), array.sizes.end(), 0) > 0;
    if (type == Struct) {
      array.form = MatlabArray::Form::Struct;
      const long long width = wordIn(takeDescription(rest));
      const std::string names = takeDescription(rest);
      for (std::size_t at = 0; nameable && isSingle && width > 0 && at < names.size();
           at += width) {
        const Element field = takeElement(rest);
        // After one wrong length, no later field can be trusted.
        if (field.type != MatrixElement) throw Malformed();
        array.fields.push_back(readArray(field, depth + 1, true));
        array.fields.back().name = nameIn(std::string_view(names).substr(at, width));
      }
    }
    if (type == Cell || (type == Struct && array.fields.empty())) {
      while (rest.length >= tagSize) readArray(takeElement(rest), depth + 1, false);
    } else if (nameable && !isEmpty && type >= Sparse && type <= LastNumeric) {
      readNumbers(rest, type == Sparse, (flags & Logical) != 0, array);
    }
  }

  void readNumbers(Element rest, bool sparse, bool logical, MatlabArray& array) {
    array.form = MatlabArray::Form::Dense;
    array.parts.push_back(numbersIn(takeElement(rest)));
    // Octave gives a sparse logical matrix the class of a dense one.
    if (!sparse && !(logical && array.parts[0].type.size == wordSize && rest.length >= tagSize))
      return;
    array.form = MatlabArray::Form::CompressedColumns;
    array.parts.push_back(numbersIn(takeElement(rest)));
    if (logical && !sparse) return;
    // MATLAB may declare the single bytes of a logical matrix as doubles. All of them are 1.
    const Element values = takeElement(rest);
    if (!logical || values.type != DoubleElement) array.parts.push_back(numbersIn(values));
  }

  static std::string nameIn(std::string_view padded) {
    return std::string(padded.substr(0, std::min(padded.find('\0'), longestName)));
  }

  /// More of either is not kept, so that the index stays small. MATLAB's names have 63 letters.
  static constexpr std::size_t mostDimensions = 64, longestName = 1024;

  const ByteStream& file_;
  ByteStream stream_;
  long long position_ = 0;
  std::optional<long long> packedAt_;
  std::size_t arrays_ = 0;
  bool bigEndian_ = false;
};

}  // namespace

MatlabIndex indexOfMatlab5(const ByteStream& file) { return Version5Scanner(file).scan(); }

}  // namespace RGADI::Details
