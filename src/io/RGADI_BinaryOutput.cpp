#include "RGADI_BinaryOutput.hpp"

#include <array>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <limits>
#include <regex>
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

std::string matlabHeader() {
  std::string header = text("MATLAB 5.0 MAT-file. ", authorMark);
  header.resize(matlabTextSize, ' ');
  return header + rawWords<std::uint16_t>({0, 0, 0, 0, matlabVersion, byteOrderMark});
}

struct ArraySize {
  long long rows, columns;
};

ArraySize writtenSize(const NamedArray& array) {
  const auto width = static_cast<long long>(array.block.columns.size());
  return array.transposed ? ArraySize{width, array.block.globalRows}
                          : ArraySize{array.block.globalRows, width};
}

std::string numpyHeader(ArraySize size, bool byRows) {
  std::string header = text(numpyPreamble(), "{'descr': '", littleEndian ? "<" : ">",
                            "f8', 'fortran_order': ", byRows ? "False" : "True", ", 'shape': (",
                            size.rows, ", ", size.columns, "), }");
  header.resize(numpyHeaderSize - 1, ' ');
  return header + "\n";
}

/// All of a variable but its values.
std::string matlabVariableHeader(const std::string& name, ArraySize size) {
  using Word = std::uint32_t;
  const auto valueBytes = static_cast<Word>(sizeof(double) * size.rows * size.columns);
  std::string header =
      rawWords<Word>({uint32Type, 2 * sizeof(Word), doubleClass, 0, int32Type, 2 * sizeof(Word),
                      static_cast<Word>(size.rows), static_cast<Word>(size.columns), int8Type,
                      static_cast<Word>(name.size())}) +
      name;
  header.resize((header.size() + matlabAlignment - 1) / matlabAlignment * matlabAlignment);
  header += rawWords<Word>({doubleType, valueBytes});
  return rawWords<Word>({matrixType, static_cast<Word>(header.size()) + valueBytes}) + header;
}

/// Zeros stand for the bytes beyond the end of the file.
std::string bytesAt(std::ifstream& file, long long position, std::size_t count) {
  std::string bytes(count, '\0');
  file.clear();
  file.seekg(position).read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

}  // namespace

void writeNumpyArray(const std::string& path, const Comm& comm, const NamedArray& array) {
  SharedFile file(path, comm);
  // The columns of the block are the rows of its transpose.
  file.append(numpyHeader(writtenSize(array), array.transposed));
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
  SharedFile file(path, comm);
  file.append(matlabHeader());
  for (const NamedArray& array : arrays) {
    file.append(matlabVariableHeader(array.name, writtenSize(array)));
    file.appendValues(array.block, array.transposed, appendAsBytes);
  }
  file.commit();
}

bool isOwnNumpyFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto valueBytes = static_cast<double>(file.tellg()) - numpyHeaderSize;
  const std::string header = bytesAt(file, 0, numpyHeaderSize);
  std::smatch shape;
  if (!std::regex_search(header, shape, std::regex(R"(\((\d{1,15}), (\d{1,15})\))"))) return false;
  const ArraySize size{std::stoll(shape[1]), std::stoll(shape[2])};
  return (header == numpyHeader(size, false) || header == numpyHeader(size, true)) &&
         valueBytes ==
             sizeof(double) * static_cast<double>(size.rows) * static_cast<double>(size.columns);
}

// A variable that MATLAB, Octave or SciPy has appended must not pass.
bool isOwnMatlabFile(const std::string& path) {
  // The words of a variable before its name, and where its sizes are among them.
  enum Word { Length = 1, Rows = 8, Columns = 9, NameLength = 11, Count = 12 };
  // Other writers pack a name of up to four letters into its tag, and so differ.
  constexpr std::size_t shortName = 4;
  // The one result with a longer name.
  const std::string longName = "frequency";
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const long long end = file.tellg();
  auto at = static_cast<long long>(matlabHeader().size());
  if (bytesAt(file, 0, at) != matlabHeader()) return false;
  for (std::array<std::uint32_t, Count> words{}; at < end; at += matlabAlignment + words[Length]) {
    std::memcpy(words.data(), bytesAt(file, at, sizeof words).data(), sizeof words);
    if (words[NameLength] > longName.size()) return false;
    const std::string name =
        bytesAt(file, at + static_cast<long long>(sizeof words), words[NameLength]);
    const std::string header = matlabVariableHeader(name, {words[Rows], words[Columns]});
    if (bytesAt(file, at, header.size()) != header || (name.size() > shortName && name != longName))
      return false;
  }
  return at == end;
}

}  // namespace RGADI::Details
