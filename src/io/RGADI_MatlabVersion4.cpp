// The layout is that of MathWorks' "MAT-File Format", chapter "Level 4 MAT-File Format".
#include <array>

#include "RGADI_EntrySource.hpp"
#include "RGADI_MatlabIndex.hpp"

namespace RGADI::Details {
namespace {

/// A variable starts with five words: its type, two sizes, a flag and the length of its name.
constexpr long long version4HeaderSize = 20;
/// The digits of the type give the byte order, a zero, the kind of number and the kind of matrix.
constexpr long long largestVersion4Type = 1052;
/// MATLAB allows 63 letters.
constexpr long long longestVersion4Name = 1024;

/// A sparse matrix is a table of rows, columns and values, and its last row has the size.
void readAsTriplets(const ByteStream& file, MatlabArray& array) {
  const MatlabNumbers table = array.parts[0];
  const long long length = array.sizes[0], width = array.sizes[1];
  array.isComplex = array.isComplex || width == 4;
  array.form = MatlabArray::Form::Damaged;
  if (length == 0 || (width != 3 && width != 4)) return;
  const auto run = [&](long long first, long long count) {
    return MatlabNumbers{std::nullopt, table.position + first * table.type.size, table.type, count};
  };
  const auto size = [&](long long at) {
    return openNumbers(file, run(at, 1), text(file.name, ":", array.name))
        .nextWhole(0, largestCount);
  };
  array.form = MatlabArray::Form::Triplets;
  array.sizes = {size(length - 1), size(2 * length - 1)};
  array.parts = {run(0, length - 1), run(length, length - 1), run(2 * length, length - 1)};
}

}  // namespace

MatlabIndex indexOfMatlab4(const ByteStream& file) {
  constexpr std::array<const char*, 6> numberTypes{"f8", "f4", "i4", "i2", "u2", "u1"};
  enum Kind { Numeric, Text, Sparse };
  MatlabIndex index;
  for (long long at = 0, end = file.size.value_or(0); at < end;) {
    ByteStream bytes = file.from(at);
    const std::string header = take(bytes, version4HeaderSize);
    const bool bigEndian = unsignedOf(header.substr(0, 4)) > largestVersion4Type;
    const auto word = [&](std::size_t i) {
      return static_cast<long long>(unsignedOf(header.substr(4 * i, 4), bigEndian));
    };
    const long long kind = word(0) % 10, precision = word(0) / 10 % 100;
    index.hasGap = word(0) > largestVersion4Type || kind > Sparse ||
                   precision >= static_cast<long long>(numberTypes.size()) || word(3) > 1 ||
                   word(4) == 0 || word(4) > longestVersion4Name;
    if (index.hasGap) break;
    require(index.variables.size() < mostMatlabArrays, file.name,
            " has more variables than the limit of ", mostMatlabArrays, ".");
    MatlabArray& array = index.variables.emplace_back();
    const std::string name = take(bytes, word(4));
    array.name = name.substr(0, name.find('\0'));
    array.sizes = {word(1), word(2)};
    array.isComplex = word(3) == 1;
    at += version4HeaderSize + word(4);
    const NumberType type = NumberType::named(numberTypes.at(precision), bigEndian);
    const long long columnSize = word(1) * type.size * (array.isComplex ? 2 : 1);
    require(columnSize == 0 || word(2) <= (end - at) / columnSize, file.name, " is cut short.");
    array.parts = {{std::nullopt, at, type, word(1) * word(2)}};
    at += columnSize * word(2);
    if (kind == Numeric) array.form = MatlabArray::Form::Dense;
    if (kind == Sparse) readAsTriplets(file, array);
  }
  return index;
}

}  // namespace RGADI::Details
