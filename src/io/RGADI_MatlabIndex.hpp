#pragma once

#include <vector>

#include "RGADI_BinaryNumbers.hpp"
#include "RGADI_Error.hpp"

// Where a MATLAB file of version 4 to 7 keeps its matrices. matio is not used for these versions:
// it stops at an object, takes the first of two variables with one name, recurses without a limit,
// and reports damage only to a log that belongs to the application.
namespace RGADI::Details {

/// A run of numbers in the file.
struct MatlabNumbers {
  /// Where the compressed data of its variable starts. Nothing if that is not compressed.
  std::optional<long long> packedAt;
  /// In the file, or in the unpacked data.
  long long position = 0;
  NumberType type;
  long long count = 0;
};

struct MatlabArray {
  /// The parts of a Dense array are its values, column after column. Those of CompressedColumns
  /// are the rows, the start of each column, and the values unless all are 1. Those of Triplets
  /// are the rows, the columns and the values.
  enum class Form { Dense, CompressedColumns, Triplets, Struct, NotNumeric, Damaged };

  std::string name;
  Form form = Form::NotNumeric;
  bool isComplex = false;
  std::vector<long long> sizes;
  std::vector<MatlabNumbers> parts;
  /// Of a struct with one element.
  std::vector<MatlabArray> fields;
};

struct MatlabIndex {
  /// In the order of the file. `save -append` may have stored a name twice.
  std::vector<MatlabArray> variables;
  /// Whether the file goes on with something that is no variable.
  bool hasGap = false;
};

/// Far beyond any workspace, with the fields of structs. It bounds the memory of an index.
inline constexpr std::size_t mostMatlabArrays = 250'000;

/// A variable has the depth 1, and each struct or cell around an array adds one.
inline void requireMatlabDepth(int depth, const std::string& path) {
  // Far beyond any workspace, and far within any stack.
  constexpr int deepest = 256;
  if (depth > deepest)
    throw InputError(text(path, ": structs and cells nest beyond the limit of ", deepest,
                          " levels. Save only the matrices."));
}

/// Each refuses a file that is cut short or fails a checksum. The file must have `from` and a size.
MatlabIndex indexOfMatlab4(const ByteStream& file);
MatlabIndex indexOfMatlab5(const ByteStream& file);

BinaryNumbers openNumbers(const ByteStream& file, const MatlabNumbers& numbers,
                          const std::string& name);

/// Reads past so many bytes. Refuses a stream that ends before.
void skipBytes(ByteStream& bytes, long long count);

}  // namespace RGADI::Details
