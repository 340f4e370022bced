#include "RGADI_MatrixFiles.hpp"

#include <limits>

#include "RGADI_Error.hpp"
#include "RGADI_MatrixInput.hpp"
#include "RGADI_MatrixOutput.hpp"
#include "RGADI_SparseRows.hpp"

namespace RGADI {
namespace Details {
namespace {

using Teuchos::RCP;
using LocalIndex = DefaultLocalOrdinal;
using GlobalIndex = DefaultGlobalOrdinal;

long long sizeOf(const DefaultMap& map) {
  return static_cast<long long>(map.getGlobalNumElements());
}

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

/// The vectors in consecutive blocks of rows, rank after rank.
DefaultMultiVector inRankOrder(const DefaultMultiVector& vectors) {
  const RCP<const DefaultMap> map = vectors.getMap();
  const auto comm = map->getComm();
  if (map->isContiguous() && (map->isDistributed() || comm->getSize() == 1)) return vectors;
  const auto even =
      Teuchos::rcp(new DefaultMap(map->getGlobalNumElements(), map->getMinAllGlobalIndex(), comm));
  DefaultMultiVector ordered(even, vectors.getNumVectors());
  ordered.doImport(vectors, Tpetra::Import<>(map, even), Tpetra::INSERT);
  return ordered;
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

}  // namespace Details

Teuchos::RCP<DefaultMatrix> readMatrix(const std::string& path,
                                       const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  Details::MatrixInput input(path, *comm);
  input.requireRoomAsSparse();
  return Details::readMatrix(input, Details::evenMap(input.shape().rows, comm));
}

Teuchos::RCP<DefaultMatrix> readMatrix(const std::string& path,
                                       const Teuchos::RCP<const DefaultMap>& rowMap) {
  Details::MatrixInput input(path, *rowMap->getComm());
  return Details::readMatrix(input, rowMap);
}

Teuchos::RCP<DefaultMultiVector> readMultiVector(const std::string& path,
                                                 const Teuchos::RCP<const DefaultMap>& map,
                                                 Orientation orientation) {
  Details::MatrixInput input(path, *map->getComm());
  return Details::readMultiVector(input, map, orientation);
}

Teuchos::SerialDenseMatrix<int, double> readDenseMatrix(const std::string& path,
                                                        const Teuchos::Comm<int>& comm) {
  return Details::MatrixInput(path, comm).readReplicated();
}

void writeMatrix(const std::string& path, const DefaultMatrix& matrix) {
  using namespace Details;
  require(matrix.isFillComplete(), "The matrix for ", path, " must be fill-complete.");
  const auto range = matrix.getRangeMap(), domain = matrix.getDomainMap();
  const auto rowMap = matrix.getRowMap(), columnMap = matrix.getColMap();
  const MatrixShape shape{sizeOf(*range), sizeOf(*domain),
                          static_cast<long long>(matrix.getGlobalNumEntries())};
  requireRows(*range, shape.rows, path);
  requireRows(*domain, shape.columns, path);
  const auto entriesOfRow = [&](std::size_t row, std::vector<MatrixEntry>& entries) {
    DefaultMatrix::local_inds_host_view_type columns;
    DefaultMatrix::values_host_view_type values;
    const auto localRow = static_cast<LocalIndex>(row);
    matrix.getLocalRowView(localRow, columns, values);
    for (std::size_t k = 0; k < columns.extent(0); ++k) {
      entries.push_back({rowMap->getGlobalElement(localRow) - range->getMinAllGlobalIndex(),
                         columnMap->getGlobalElement(columns(k)) - domain->getMinAllGlobalIndex(),
                         values(k)});
    }
  };
  writeCoordinates(path, *matrix.getComm(), shape, localSize(*rowMap), entriesOfRow);
}

void writeMultiVector(const std::string& path, const DefaultMultiVector& vectors,
                      Orientation orientation) {
  using namespace Details;
  requireRows(*vectors.getMap(), sizeOf(*vectors.getMap()), path);
  const DefaultMultiVector ordered = inRankOrder(vectors);
  RowBlock block{sizeOf(*ordered.getMap()), ordered.getLocalLength(), {}};
  // Column by column, since a view of some columns need not have a constant stride.
  std::vector<Teuchos::ArrayRCP<const double>> columns;
  for (std::size_t j = 0; j < ordered.getNumVectors(); ++j) {
    columns.push_back(ordered.getData(j));
    block.columns.push_back(columns.back().getRawPtr());
  }
  writeArray(path, *ordered.getMap()->getComm(), block, orientation == Orientation::Transposed);
}

void writeDenseMatrix(const std::string& path,
                      const Teuchos::SerialDenseMatrix<int, double>& matrix,
                      const Teuchos::Comm<int>& comm) {
  Details::writeReplicatedArray(path, comm, matrix);
}

}  // namespace RGADI
