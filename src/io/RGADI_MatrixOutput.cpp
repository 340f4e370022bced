#include "RGADI_MatrixOutput.hpp"

#include <Teuchos_Comm.hpp>
#include <array>
#include <charconv>
#include <cstring>
#include <map>
#include <optional>

#include "RGADI_AtomicFile.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_RowOwners.hpp"

namespace RGADI::Details {
namespace {

/// About 6 MB of text, which rank 0 gathers in one call.
constexpr long long valuesAtOnce = 1LL << 18U;

void appendValue(double value, std::string& target) {
  std::array<char, 32> digits;
  constexpr int decimals = 16;
  char* end = std::to_chars(digits.data(), digits.data() + digits.size(), value,
                            std::chars_format::scientific, decimals)
                  .ptr;
  *end++ = '\n';
  target.append(digits.data(), end - digits.data());
}

/// A rank's text for some runs of consecutive items. Each run follows a header that says where it
/// belongs.
class Pieces {
 public:
  /// `appendItem(k, text)` formats item k of [first, end), which may be empty.
  template <class AppendItem>
  void addRun(long long first, long long end, const AppendItem& appendItem) {
    if (first >= end) return;
    const std::size_t start = bytes_.size();
    bytes_.append(sizeof(Header), '\0');
    for (long long k = first; k < end; ++k) appendItem(k, bytes_);
    const Header header{first, bytes_.size() - start - sizeof(Header)};
    std::memcpy(&bytes_[start], &header, sizeof(Header));
  }

  const std::string& bytes() const { return bytes_; }

  /// The text of each run by its first item, from the bytes of any number of ranks.
  static std::map<long long, std::string_view> runsIn(std::string_view bytes) {
    std::map<long long, std::string_view> runs;
    for (Header header{}; !bytes.empty(); bytes.remove_prefix(sizeof(Header) + header.length)) {
      std::memcpy(&header, bytes.data(), sizeof(Header));
      runs[header.firstItem] = bytes.substr(sizeof(Header), header.length);
    }
    return runs;
  }

 private:
  struct Header {
    long long firstItem;
    std::size_t length;
  };
  std::string bytes_;
};

/// One file, which rank 0 writes from the text of all ranks.
class SharedFile {
 public:
  SharedFile(const std::string& path, const Comm& comm, const char* format,
             const std::string& sizes)
      : comm_(comm) {
    failTogether(comm_, [&] {
      if (comm_.getRank() != 0) return;
      file_.emplace(path).append(
          text("%%MatrixMarket matrix ", format, " real general\n% ", authorMark, "\n", sizes));
    });
  }

  /// Appends the items 0 to count - 1, a few megabytes at a time. For those in [first, end) that it
  /// has, each rank adds their text to its Pieces.
  template <class Format>
  void append(long long count, long long itemsAtOnce, const Format& format) {
    for (long long first = 0; first < count; first += itemsAtOnce) {
      Pieces mine;
      format(first, std::min(count, first + itemsAtOnce), mine);
      const std::string all = gatheredOnRoot(comm_, mine.bytes());
      for (const auto& run : Pieces::runsIn(all)) file_->append(run.second);
    }
  }

  void commit() {
    failTogether(comm_, [&] {
      if (file_) file_->commit();
    });
  }

 private:
  const Comm& comm_;
  std::optional<AtomicFile> file_;
};

}  // namespace

void writeArray(const std::string& path, const Comm& comm, const RowBlock& block, bool transposed) {
  const std::size_t width = block.columns.size();
  SharedFile file(path, comm, "array",
                  transposed ? text(width, " ", block.globalRows, "\n")
                             : text(block.globalRows, " ", width, "\n"));
  const long long n = block.globalRows, columns = static_cast<long long>(width);
  const long long own =
      RowOwners(comm, static_cast<long long>(block.localRows)).first(comm.getRank());
  const long long ownEnd = own + static_cast<long long>(block.localRows);
  file.append(n * columns, valuesAtOnce, [&](long long first, long long end, Pieces& pieces) {
    if (transposed)
      return pieces.addRun(std::max(first, own * columns), std::min(end, ownEnd * columns),
                           [&](long long k, std::string& text) {
                             appendValue(block.columns[k % columns][k / columns - own], text);
                           });
    for (long long j = first / n; j * n < end; ++j)
      pieces.addRun(std::max(first, j * n + own), std::min(end, j * n + ownEnd),
                    [&](long long k, std::string& text) {
                      appendValue(block.columns[j][k - j * n - own], text);
                    });
  });
  file.commit();
}

void writeCoordinates(
    const std::string& path, const Comm& comm, const MatrixShape& shape, std::size_t localRows,
    const std::function<void(std::size_t row, std::vector<MatrixEntry>&)>& entriesOfRow) {
  SharedFile file(path, comm, "coordinate",
                  text(shape.rows, " ", shape.columns, " ", shape.sparseEntries, "\n"));
  std::vector<MatrixEntry> entries;
  const RowOwners owners(comm, static_cast<long long>(localRows));
  const long long own = owners.first(comm.getRank()), ownEnd = owners.first(comm.getRank() + 1);
  const long long rowsAtOnce =
      1 + valuesAtOnce / (1 + shape.sparseEntries / std::max(1LL, owners.total()));
  file.append(owners.total(), rowsAtOnce, [&](long long first, long long end, Pieces& pieces) {
    pieces.addRun(std::max(first, own), std::min(end, ownEnd),
                  [&](long long row, std::string& text) {
                    entries.clear();
                    entriesOfRow(row - own, entries);
                    for (const MatrixEntry& entry : entries) {
                      text.append(std::to_string(entry.row + 1)).append(" ");
                      text.append(std::to_string(entry.column + 1)).append(" ");
                      appendValue(entry.value, text);
                    }
                  });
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
