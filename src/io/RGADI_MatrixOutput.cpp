#include "RGADI_MatrixOutput.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <array>
#include <charconv>
#include <optional>

#include "RGADI_AtomicFile.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

constexpr std::size_t bytesPerPiece = std::size_t{1} << 22U;

void appendValue(double value, std::string& target) {
  std::array<char, 32> digits;
  constexpr int decimals = 16;
  char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value,
                            std::chars_format::scientific, decimals)
                  .ptr;
  *end++ = '\n';
  target.append(digits.data(), end - digits.data());
}

/// One file, to which the ranks append in turn.
class SharedFile {
 public:
  SharedFile(const std::string& path, const Comm& comm, const char* format,
             const std::string& sizes)
      : comm_(comm.duplicate()) {
    failTogether(*comm_, [&] {
      if (comm_->getRank() != 0) return;
      file_.emplace(path).append(
          text("%%MatrixMarket matrix ", format, " real general\n% ", authorMark, "\n", sizes));
    });
  }

  /// Appends the rows of rank 0, then those of rank 1, and so on.
  template <class AppendRow>
  void appendInRankOrder(std::size_t localRows, const AppendRow& appendRow) {
    for (std::size_t row = 0; row < localRows;) {
      piece_.clear();
      while (row < localRows && piece_.size() < bytesPerPiece) appendRow(row++, piece_);
      if (file_) {
        file_->append(piece_);
      } else if (!piece_.empty()) {
        sendPiece();
      }
    }
    if (!file_) {
      piece_.clear();
      sendPiece();
      return;
    }
    for (int rank = 1; rank < comm_->getSize(); ++rank) {
      while (receivePiece(rank)) file_->append(piece_);
    }
  }

  void commit() {
    failTogether(*comm_, [&] {
      if (file_) file_->commit();
    });
  }

 private:
  // An empty piece ends a rank's turn. The send waits for its receiver, so that pieces do not pile
  // up on rank 0.
  void sendPiece() const {
    const int length = static_cast<int>(piece_.size());
    Teuchos::ssend(*comm_, 1, &length, 0);
    if (length > 0) Teuchos::send(*comm_, length, piece_.data(), 0);
  }

  bool receivePiece(int rank) {
    int length = 0;
    Teuchos::receive(*comm_, rank, 1, &length);
    piece_.resize(length);
    if (length > 0) Teuchos::receive(*comm_, rank, length, piece_.data());
    return length > 0;
  }

  Teuchos::RCP<const Comm> comm_;  // A duplicate, so that no message of the caller's interferes.
  std::optional<AtomicFile> file_;
  std::string piece_;
};

}  // namespace

void writeArray(const std::string& path, const Comm& comm, const RowBlock& block, bool transposed) {
  const std::size_t width = block.columns.size();
  SharedFile file(path, comm, "array",
                  transposed ? text(width, " ", block.globalRows, "\n")
                             : text(block.globalRows, " ", width, "\n"));
  if (transposed) {
    file.appendInRankOrder(block.localRows, [&](std::size_t row, std::string& piece) {
      for (const double* column : block.columns) appendValue(column[row], piece);
    });
  } else {
    for (const double* column : block.columns) {
      file.appendInRankOrder(block.localRows, [&](std::size_t row, std::string& piece) {
        appendValue(column[row], piece);
      });
    }
  }
  file.commit();
}

void writeCoordinates(
    const std::string& path, const Comm& comm, const MatrixShape& shape, std::size_t localRows,
    const std::function<void(std::size_t row, std::vector<MatrixEntry>&)>& entriesOfRow) {
  SharedFile file(path, comm, "coordinate",
                  text(shape.rows, " ", shape.columns, " ", shape.sparseEntries, "\n"));
  std::vector<MatrixEntry> entries;
  file.appendInRankOrder(localRows, [&](std::size_t row, std::string& piece) {
    entries.clear();
    entriesOfRow(row, entries);
    for (const MatrixEntry& entry : entries) {
      piece.append(std::to_string(entry.row + 1)).append(" ");
      piece.append(std::to_string(entry.column + 1)).append(" ");
      appendValue(entry.value, piece);
    }
  });
  file.commit();
}

void writeReplicatedArray(const std::string& path, const Comm& comm, std::size_t rows,
                          const std::vector<const double*>& columns) {
  writeArray(path, comm, {static_cast<long long>(rows), comm.getRank() == 0 ? rows : 0, columns},
             false);
}

void writeReplicatedArray(const std::string& path, const Comm& comm,
                          const Teuchos::SerialDenseMatrix<int, double>& matrix) {
  std::vector<const double*> columns(matrix.numCols());
  for (int j = 0; j < matrix.numCols(); ++j) columns[j] = matrix[j];
  writeReplicatedArray(path, comm, matrix.numRows(), columns);
}

}  // namespace RGADI::Details
