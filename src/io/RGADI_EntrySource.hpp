#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "RGADI_ByteStream.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {

/// Of rows, columns or entries. A double holds every number up to it exactly.
inline constexpr long long largestCount = 1'000'000'000'000'000;

/// Indices count from 0.
struct MatrixEntry {
  long long row, column;
  double value;
};

struct MatrixShape {
  long long rows = 0, columns = 0;
  /// The entries that a sparse file declares; 0 for a dense one, whose zeros are not delivered.
  long long sparseEntries = 0;
  /// The rows and the last columns of a table that have only empty cells. They are left out.
  long long blankRows = 0, blankColumns = 0;
};

/// The refusal of a matrix without rows or columns, which for some operands means none.
class EmptyMatrix : public InputError {
 public:
  explicit EmptyMatrix(const std::string& place) : InputError(place + " is empty.") {}
};

/// What a file leaves to be guessed, as sentences. Most files leave nothing.
struct Reading {
  /// A choice that was made, such as to skip a header row.
  std::string note;
  /// Why its two columns could as well be one, where the size that is needed does not tell.
  std::string ambiguity;
};

/// A matrix in a file whose header has been read. A fault in the file throws an InputError.
class EntrySource {
 public:
  virtual ~EntrySource() = default;

  virtual MatrixShape shape() const = 0;
  /// Where the shape is declared, for a message.
  virtual std::string shapePlace() const = 0;
  virtual Reading reading() const { return {}; }
  /// Appends entries until there are at least `count`, and returns false if the file ends first.
  /// A stored triangle is mirrored. Entries may repeat, and then add up.
  virtual bool read(std::vector<MatrixEntry>& entries, std::size_t count) = 0;
  /// After the last read: a doubt about the file that does not justify refusing it, or nothing.
  virtual std::string warning() const { return ""; }
};

/// Refuses NaN and Inf, for a format that has no lines to point to.
inline const MatrixEntry& finiteEntry(const std::string& place, const MatrixEntry& entry) {
  if (std::isfinite(entry.value)) return entry;
  throw InputError(text(place, ": the entry (", entry.row + 1, ", ", entry.column + 1,
                        ") is not finite: NaN and Inf are not allowed."));
}

std::unique_ptr<EntrySource> openMatrixMarket(ByteStream bytes);
/// CSV, or numbers between blanks, tabs or semicolons.
std::unique_ptr<EntrySource> openTable(ByteStream bytes);
std::unique_ptr<EntrySource> openNumpyArray(ByteStream bytes);

}  // namespace RGADI::Details
