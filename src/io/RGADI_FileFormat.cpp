#include "RGADI_FileFormat.hpp"

#include <algorithm>
#include <array>

#include "RGADI_LineReader.hpp"
#include "RGADI_OctaveIndex.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

using namespace std::string_view_literals;

constexpr const char* spreadsheetRefusal = "a spreadsheet. Save the sheet as CSV.";
constexpr const char* pickleRefusal =
    "a Python pickle. Load it in Python, and save the matrices with scipy.io.savemat.";

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  const char* refusal;
};

constexpr std::array<Signature, 21> unreadFormats{{
    {0, "\x1f\x8b"sv, "gzip data, packed twice or read by a build without zlib. Unpack it first."},
    {0, "BZh"sv, "bzip2 data. Unpack it first."},
    {0, "\3757zXZ"sv, "xz data. Unpack it first."},
    {0, "\x28\xb5\x2f\xfd"sv, "zstd data. Unpack it first."},
    {0, "7z\xbc\xaf"sv, "a 7-Zip archive. Unpack it first."},
    {256, "\0ustar"sv, "a tar archive. Unpack it first."},
    {0, "\xd0\xcf\x11\xe0"sv, spreadsheetRefusal},
    {0, "\x80\2"sv, pickleRefusal},
    {0, "\x80\3"sv, pickleRefusal},
    {0, "\x80\4"sv, pickleRefusal},
    {0, "\x80\5"sv, pickleRefusal},
    {0, "Octave-1-"sv, "in Octave's binary format. Load it in Octave, and save it with save -v7."},
    {0, "\x89HDF"sv,
     "an HDF5 file, but not MATLAB's. Save it from Octave with save -v7, or read it with h5py and "
     "save it with scipy.io.savemat."},
    {0, "CDF\1"sv, "a NetCDF file. Read it with SciPy, and save it with scipy.io.savemat."},
    {0, "PAR1\x15"sv, "a Parquet table. Save it as CSV."},
    {0, "\0\x12\x7b\x50"sv,
     "a PETSc binary matrix. Write it with the viewer format ascii_matrixmarket."},
    {0, "RDX3\n"sv, "R data. Save the matrix with write.csv or Matrix::writeMM."},
    {0, "X\n\0\0\0"sv, "R data. Save the matrix with write.csv or Matrix::writeMM."},
    {0, "%PDF"sv, "a PDF document. Give the matrix as a table of numbers."},
    {0, "{\\rtf"sv, "rich text. Save it as plain text."},
    {0, "version https://git-lfs"sv, "a Git LFS pointer. Fetch the file with git lfs pull."},
}};

bool hasAt(std::string_view opening, std::size_t offset, std::string_view bytes) {
  return opening.size() >= offset && startsWith(opening.substr(offset), bytes);
}

/// Version 4 has no signature, but five words: a type, two sizes, a flag and the length of a name.
bool isMatlabVersion4(std::string_view opening) {
  constexpr std::size_t headerSize = 20, largestType = 1052;
  if (opening.size() <= headerSize) return false;
  for (const bool bigEndian : {false, true}) {
    const auto word = [&](std::size_t i) {
      return unsignedOf(opening.substr(4 * i, 4), bigEndian);
    };
    if (word(0) <= largestType && word(3) <= 1 && word(4) > 1 &&
        opening.substr(headerSize).find('\0') == word(4) - 1)
      return true;
  }
  return false;
}

bool isMatlab(std::string_view opening) {
  return matlabVersionOf(opening) != MatlabVersion::None ||
         (startsWith(opening, "MATLAB ") && hasAt(opening, 10, " MAT-file"));
}

/// Its third line starts with a type such as RUA, and its fourth has Fortran formats.
bool isHarwellBoeing(const std::vector<std::string>& lines) {
  if (lines.size() < 4 || lines[2].size() < 4) return false;
  const std::string type = lowerCase(lines[2].substr(0, 4));
  return type.find_first_of("rcpiq") == 0 && type.find_first_of("suhzr", 1) == 1 &&
         type.find_first_of("ae", 2) == 2 && type[3] == ' ' && startsWith(trimmed(lines[3]), "(");
}

bool isControl(char c) { return c >= 0 && c < ' ' && c != '\t' && c != '\f' && c != '\x1a'; }

FileFormat formatOfText(const std::string& name, const std::string& opening, bool isWhole) {
  std::vector<std::string> lines;
  LineReader reader(bytesOf(name, opening));
  for (std::string_view line; reader.next(line);) lines.emplace_back(line);
  require(!isHarwellBoeing(lines), name,
          " is in the Harwell-Boeing or Rutherford-Boeing format. Convert it with "
          "scipy.io.mmwrite(NEW, scipy.io.hb_read(OLD)).");
  bool afterName = false, onlyPercentComments = true;
  for (const std::string& whole : lines) {
    const std::string line = lowerCase(trimmed(whole));
    if (line.empty()) continue;
    if (afterName && octaveKeyword(line, "type")) return FileFormat::OctaveText;
    afterName = octaveKeyword(line, "name").has_value();
    if (line[0] == '%' && (line.find("matrixmarket") != std::string::npos ||
                           (startsWith(line, "%%") && line.find(" matrix ") != std::string::npos)))
      return FileFormat::MatrixMarket;
    onlyPercentComments = onlyPercentComments && line[0] == '%';
    if (line[0] == '%' || line[0] == '#') continue;
    require(std::none_of(line.begin(), line.end(), isControl), name,
            " is binary data in a format that is not known. Save it as Matrix Market, .mat, .npy, "
            ".npz or CSV.");
    require(line[0] != '<', name,
            " is XML or HTML, not a matrix. If it was downloaded, fetch the raw file.");
    require(line[0] != '{' && line[0] != '[', name,
            " is JSON or a matrix in brackets. Save it as a table, as numpy.savetxt does.");
    return FileFormat::Table;
  }
  // Matrix Market's header may follow comments of any length.
  return onlyPercentComments && !isWhole ? FileFormat::MatrixMarket : FileFormat::Table;
}

}  // namespace

MatlabVersion matlabVersionOf(std::string_view opening) {
  // The text before the version and the byte order is free.
  constexpr std::size_t versionAt = 124;
  if (hasAt(opening, versionAt, "\0\1IM"sv) || hasAt(opening, versionAt, "\1\0MI"sv))
    return MatlabVersion::Five;
  if (hasAt(opening, versionAt, "\0\2IM"sv) || hasAt(opening, versionAt, "\2\0MI"sv))
    return MatlabVersion::Hdf5;
  return isMatlabVersion4(opening) ? MatlabVersion::Four : MatlabVersion::None;
}

FileFormat formatOf(ByteStream& bytes) {
  constexpr std::size_t openingSize = 65536;
  const std::string opening = peek(bytes, openingSize);
  if (startsWith(opening, "\x93NUM")) return FileFormat::Numpy;
  if (startsWith(opening, "PK\3\4") || startsWith(opening, "PK\5\6")) return FileFormat::Zip;
  for (const Signature& format : unreadFormats)
    require(!hasAt(opening, format.offset, format.bytes), bytes.name, " is ", format.refusal);
  if (isMatlab(opening)) return FileFormat::Matlab;
  return formatOfText(bytes.name, opening, opening.size() < openingSize);
}

void refuseArchive(const ZipArchive& archive) {
  const char* refusal = "a zip archive without NumPy arrays. Unpack it first.";
  for (const std::string& member : archive.members()) {
    if (startsWith(member, "xl/") || member == "content.xml") refusal = spreadsheetRefusal;
    if (member.find("data.pkl") != std::string::npos) refusal = pickleRefusal;
  }
  throw InputError(text(archive.name(), " is ", refusal));
}

}  // namespace RGADI::Details
