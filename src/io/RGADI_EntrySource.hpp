#pragma once

#include <memory>
#include <string>
#include <vector>

#include "RGADI_ByteStream.hpp"

namespace RGADI::Details {

/// Indices count from 0.
struct MatrixEntry {
  long long row, column;
  double value;
};

struct MatrixShape {
  long long rows = 0, columns = 0;
  /// The entries that a sparse file declares; 0 for a dense one, whose zeros are not delivered.
  long long sparseEntries = 0;
};

/// A matrix in a file whose header has been read. A fault in the file throws an InputError.
class EntrySource {
 public:
  virtual ~EntrySource() = default;

  virtual MatrixShape shape() const = 0;
  /// Where the shape is declared, for a message.
  virtual std::string shapePlace() const = 0;
  /// Appends entries until there are at least `count`, and returns false if the file ends first.
  /// A stored triangle is mirrored. Entries may repeat, and then add up.
  virtual bool read(std::vector<MatrixEntry>& entries, std::size_t count) = 0;
  /// After the last read: a doubt about the file that does not justify refusing it, or nothing.
  virtual std::string warning() const { return ""; }
};

std::unique_ptr<EntrySource> openMatrixMarket(ByteStream bytes);
std::unique_ptr<EntrySource> openNumpyArray(ByteStream bytes);
/// Either of the two, as the content says.
std::unique_ptr<EntrySource> openByContent(ByteStream bytes);
/// The variable may be a field, as in "Problem.A", or empty if the file holds only one.
std::unique_ptr<EntrySource> openMatlabVariable(const std::string& file,
                                                const std::string& variable);

}  // namespace RGADI::Details
