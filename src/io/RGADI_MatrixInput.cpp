#include "RGADI_MatrixInput.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <limits>

#include "RGADI_Error.hpp"
#include "RGADI_Exchange.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {

MatrixName::MatrixName(const std::string& name) : file(name) {
  const std::string lower = lowerCase(name) + ":";
  const std::size_t extension = lower.rfind(".mat:");
  isMatlab = extension != std::string::npos && name.find('/', extension) == std::string::npos;
  if (!isMatlab) return;
  file = name.substr(0, extension + 4);
  variable = name.substr(std::min(file.size() + 1, name.size()));
}

std::unique_ptr<EntrySource> openByContent(ByteStream bytes) {
  const std::string opening = peek(bytes, 4);
  require(opening != "PK\3\4", bytes.name,
          " is a zip archive, such as NumPy's .npz. Save a dense matrix with numpy.save, and a "
          "sparse one with scipy.io.savemat.");
  return opening == "\x93NUM" ? openNumpyArray(std::move(bytes))
                              : openMatrixMarket(std::move(bytes));
}

void requireRoomOnRanks(const Comm& comm, const std::string& what, double bytesPerRank,
                        double longestLocalIndex) {
  const double available = memoryPerRank(comm);
  require(bytesPerRank <= available, what, " cannot fit: it needs ", bytesPerRank / 1e9,
          " GB on each rank, and the limit here is ", available / 1e9, " GB.");
  constexpr int limit = std::numeric_limits<int>::max();
  require(longestLocalIndex <= limit, what, " cannot fit: the limit is ", limit,
          " rows, columns or entries on one rank.");
}

MatrixInput::MatrixInput(const std::string& name, const Comm& comm) : name_(name), comm_(comm) {
  failTogether(comm, [&] {
    if (comm.getRank() != 0) return;
    const MatrixName parts(name);
    source_ = parts.isMatlab ? openMatlabVariable(parts.file, parts.variable)
                             : openByContent(openBytes(name));
    shape_ = source_->shape();
    shapePlace_ = source_->shapePlace();
  });
  broadcastBytes(comm, &shape_, sizeof shape_);
  shapePlace_ = broadcastText(comm, 0, shapePlace_);
}

void MatrixInput::requireRoom(double bytesPerRank, double longestLocalIndex) const {
  requireRoomOnRanks(comm_,
                     text(shapePlace_, ": a ", shape_.rows, " by ", shape_.columns, " matrix"),
                     bytesPerRank, longestLocalIndex);
}

void MatrixInput::requireRoomAsSparse() const {
  // An entry is held as read, sorted into rows, and in Tpetra's storage.
  constexpr double bytesPerRow = 48, bytesPerEntry = 56;
  const double rows = static_cast<double>(std::max(shape_.rows, shape_.columns)) / comm_.getSize();
  const double entries = static_cast<double>(shape_.sparseEntries) / comm_.getSize();
  requireRoom(bytesPerRow * rows + bytesPerEntry * entries, std::max(rows, entries));
}

void MatrixInput::requireRoomAsMultiVector(bool transposed) const {
  const double rows =
      static_cast<double>(transposed ? shape_.columns : shape_.rows) / comm_.getSize();
  const auto vectors = static_cast<double>(transposed ? shape_.rows : shape_.columns);
  requireRoom(sizeof(double) * std::max(rows, 1.0) * vectors, std::max(rows, vectors));
}

void MatrixInput::read(const std::function<int(const MatrixEntry&)>& rankOfEntry,
                       const Take& take) {
  // Each piece costs a few collective calls, so it has a good message for every rank.
  constexpr std::size_t leastEntries = 1U << 15U, entriesForEachRank = 1U << 10U;
  const std::size_t entriesPerPiece = std::max(leastEntries, entriesForEachRank * comm_.getSize());
  std::vector<MatrixEntry> piece;
  for (bool more = true; more;) {
    piece.clear();
    failTogether(comm_, [&] { more = source_ && source_->read(piece, entriesPerPiece); });
    more = onAnyRank(comm_, more);
    piece = sendToRanks(comm_, std::move(piece), rankOfEntry);
    failTogether(comm_, [&] { take(piece); });
  }
  warning_ = broadcastText(comm_, 0, source_ ? source_->warning() : "");
  source_.reset();
}

Teuchos::SerialDenseMatrix<int, double> MatrixInput::readReplicated() {
  const double entries = static_cast<double>(shape_.rows) * static_cast<double>(shape_.columns);
  requireRoom(sizeof(double) * entries, entries);
  Teuchos::SerialDenseMatrix<int, double> matrix(static_cast<int>(shape_.rows),
                                                 static_cast<int>(shape_.columns));
  read([](const MatrixEntry& /*entry*/) { return 0; },
       [&](const std::vector<MatrixEntry>& piece) {
         for (const MatrixEntry& entry : piece) {
           matrix(static_cast<int>(entry.row), static_cast<int>(entry.column)) += entry.value;
         }
       });
  if (entries > 0) Teuchos::broadcast(comm_, 0, static_cast<int>(entries), matrix.values());
  return matrix;
}

}  // namespace RGADI::Details
