#include "RGADI_BinaryOutput.hpp"

#include <cstdint>
#include <limits>
#include "RGADI_Error.hpp"
#include "RGADI_MatrixOutput.hpp"

namespace RGADI::Details {

namespace {

constexpr bool littleEndian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;

/// NumPy pads a header to 128 bytes, and has no place for a comment. The length is thus the mark.
constexpr std::size_t numpyHeaderSize = 192;

// Of MATLAB's level 5 format.
constexpr std::size_t matlabTextSize = 116, matlabAlignment = 8;
constexpr std::uint32_t int8Type = 1, int32Type = 5, uint32Type = 6, doubleType = 9,
                        matrixType = 14, doubleClass = 6;
constexpr std::uint16_t matlabVersion = 0x0100, byteOrderMark = ('M' << 8) + 'I';

void appendAsBytes(const double* values, std::size_t count, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(values), count * sizeof(double));
}

template <class Word>
std::string rawWords(std::initializer_list<Word> words) {
  return {reinterpret_cast<const char*>(words.begin()), words.size() * sizeof(Word)};
}

std::string numpyPreamble() {
  constexpr std::size_t size = 10;
  return std::string("\x93NUMPY\x01") + '\0' + static_cast<char>(numpyHeaderSize - size) + '\0';
}

std::string matlabText() { return text("MATLAB 5.0 MAT-file. ", authorMark); }

struct ArraySize {
  long long rows, columns;
};

ArraySize writtenSize(const NamedArray& array) {
  const auto width = static_cast<long long>(array.block.columns.size());
  return array.transposed ? ArraySize{width, array.block.globalRows}
                          : ArraySize{array.block.globalRows, width};
}

/// All of a variable but its values.
std::string matlabVariableHeader(const NamedArray& array) {
  using Word = std::uint32_t;
  const ArraySize size = writtenSize(array);
  const auto valueBytes = static_cast<Word>(sizeof(double) * size.rows * size.columns);
  std::string header =
      rawWords<Word>({uint32Type, 2 * sizeof(Word), doubleClass, 0, int32Type, 2 * sizeof(Word),
                      static_cast<Word>(size.rows), static_cast<Word>(size.columns), int8Type,
                      static_cast<Word>(array.name.size())}) +
      array.name;
  header.resize((header.size() + matlabAlignment - 1) / matlabAlignment * matlabAlignment);
  header += rawWords<Word>({doubleType, valueBytes});
  return rawWords<Word>({matrixType, static_cast<Word>(header.size()) + valueBytes}) + header;
}

}  // namespace

void writeNumpyArray(const std::string& path, const Comm& comm, const NamedArray& array) {
  const ArraySize size = writtenSize(array);
  // The columns of the block are the rows of its transpose.
  std::string header = text(numpyPreamble(), "{'descr': '", littleEndian ? "<" : ">",
                            "f8', 'fortran_order': ", array.transposed ? "False" : "True",
                            ", 'shape': (", size.rows, ", ", size.columns, "), }");
  header.resize(numpyHeaderSize - 1, ' ');
  SharedFile file(path, comm);
  file.append(header + "\n");
  file.appendValues(array.block, false, appendAsBytes);
  file.commit();
}

bool fitsMatlabFile(const NamedArray& array) {
  constexpr long long longestHeader = 128;
  const ArraySize size = writtenSize(array);
  return size.rows * size.columns * static_cast<long long>(sizeof(double)) + longestHeader <=
         std::numeric_limits<std::int32_t>::max();
}

void writeMatlabFile(const std::string& path, const Comm& comm,
                     const std::vector<NamedArray>& arrays) {
  std::string header = matlabText();
  header.resize(matlabTextSize, ' ');
  SharedFile file(path, comm);
  file.append(header + rawWords<std::uint16_t>({0, 0, 0, 0, matlabVersion, byteOrderMark}));
  for (const NamedArray& array : arrays) {
    file.append(matlabVariableHeader(array));
    file.appendValues(array.block, array.transposed, appendAsBytes);
  }
  file.commit();
}

bool isOwnBinaryOpening(std::string_view opening) {
  return opening.rfind(numpyPreamble(), 0) == 0 || opening.rfind(matlabText(), 0) == 0;
}

}  // namespace RGADI::Details
