#include "RGADI_DistributedInput.hpp"

#include <limits>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

using Teuchos::RCP;
using LocalIndex = DefaultLocalOrdinal;
using GlobalIndex = DefaultGlobalOrdinal;

/// Calls `keep` with the local row of each entry that the map has on this rank.
template <class Keep>
void readOwnEntries(MatrixInput& input, const DefaultMap& map, bool transposed, const Keep& keep) {
  const GlobalIndex first = map.getMinAllGlobalIndex();
  input.read([&](const std::vector<MatrixEntry>& piece) {
    for (MatrixEntry entry : piece) {
      if (transposed) std::swap(entry.row, entry.column);
      entry.row = map.getLocalElement(static_cast<GlobalIndex>(first + entry.row));
      if (entry.row != Teuchos::OrdinalTraits<LocalIndex>::invalid()) keep(entry);
    }
  });
}

}  // namespace

RCP<const DefaultMap> evenMap(long long rows, const RCP<const Comm>& comm) {
  constexpr auto limit = std::numeric_limits<GlobalIndex>::max();
  require(rows <= limit, rows, " rows are beyond the limit of this Tpetra, ", limit, ".");
  return Teuchos::rcp(new DefaultMap(static_cast<Tpetra::global_size_t>(rows), 0, comm));
}

void requireRows(const DefaultMap& map, long long rows, const std::string& what) {
  require(sizeOf(map) == rows, what, " needs a map with ", rows, " indices, not ", sizeOf(map),
          ".");
  require(map.getMaxAllGlobalIndex() - map.getMinAllGlobalIndex() == rows - 1, what,
          " needs a map whose global indices have no gaps and do not repeat.");
}

RCP<DefaultMatrix> assembled(const SparseRows& rows, const RCP<const DefaultMap>& rowMap,
                             const RCP<const DefaultMap>& domainMap) {
  require(rowMap->isOneToOne(), "The row map of a matrix must be one-to-one.");
  const std::size_t localRows = localSize(*rowMap);
  Teuchos::Array<std::size_t> lengths(static_cast<Teuchos_Ordinal>(localRows));
  for (std::size_t i = 0; i < localRows; ++i) lengths[i] = rows.starts[i + 1] - rows.starts[i];
  auto matrix = Teuchos::rcp(new DefaultMatrix(rowMap, lengths().getConst()));
  const GlobalIndex firstColumn = domainMap->getMinAllGlobalIndex();
  std::vector<GlobalIndex> columns;
  for (std::size_t i = 0; i < localRows; ++i) {
    if (lengths[i] == 0) continue;
    columns.clear();
    for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
      columns.push_back(static_cast<GlobalIndex>(firstColumn + rows.columns[k]));
    }
    matrix->insertGlobalValues(rowMap->getGlobalElement(static_cast<LocalIndex>(i)),
                               static_cast<LocalIndex>(columns.size()),
                               &rows.values[rows.starts[i]], columns.data());
  }
  matrix->fillComplete(domainMap, rowMap);
  return matrix;
}

RCP<DefaultMatrix> readMatrix(MatrixInput& input, const RCP<const DefaultMap>& rowMap) {
  const MatrixShape shape = input.shape();
  requireRows(*rowMap, shape.rows, input.name());
  input.requireRoomAsSparse();
  std::vector<MatrixEntry> entries;
  readOwnEntries(input, *rowMap, false, [&](const MatrixEntry& own) { entries.push_back(own); });
  const bool square = shape.rows == shape.columns;
  return assembled(sortedIntoRows(std::move(entries), localSize(*rowMap)), rowMap,
                   square ? rowMap : evenMap(shape.columns, rowMap->getComm()));
}

RCP<DefaultMultiVector> readMultiVector(MatrixInput& input, const RCP<const DefaultMap>& map,
                                        Orientation orientation) {
  const bool transposed = orientation == Orientation::Transposed;
  const MatrixShape shape = input.shape();
  requireRows(*map, transposed ? shape.columns : shape.rows,
              text(input.name(), ", which is ", shape.rows, " by ", shape.columns, ","));
  input.requireRoomAsMultiVector(transposed);
  auto vectors = Teuchos::rcp(new DefaultMultiVector(
      map, static_cast<std::size_t>(transposed ? shape.rows : shape.columns)));
  const auto values = vectors->getLocalViewHost(Tpetra::Access::ReadWrite);
  readOwnEntries(input, *map, transposed,
                 [&](const MatrixEntry& own) { values(own.row, own.column) += own.value; });
  return vectors;
}

}  // namespace RGADI::Details
