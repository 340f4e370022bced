#include "RGADI_MatrixFiles.hpp"

#include "RGADI_DistributedInput.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_MatrixOutput.hpp"

namespace RGADI {
namespace Details {
namespace {

using Teuchos::RCP;

/// The vectors in consecutive blocks of rows, rank after rank.
DefaultMultiVector inRankOrder(const DefaultMultiVector& vectors) {
  const RCP<const DefaultMap> map = vectors.getMap(), even = inBlocks(map);
  if (even == map) return vectors;
  DefaultMultiVector ordered(even, vectors.getNumVectors());
  ordered.doImport(vectors, Tpetra::Import<>(map, even), Tpetra::INSERT);
  return ordered;
}

}  // namespace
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
    const auto localRow = static_cast<DefaultLocalOrdinal>(row);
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
  Details::writeArray(path, comm, Details::replicatedRows(comm, matrix), false);
}

}  // namespace RGADI
