#pragma once

#include <Tpetra_RowMatrixTransposer.hpp>

#include "RGADI_Block.hpp"
#include "RGADI_PencilRows.hpp"
#include "RGADI_Types.hpp"

// From Tpetra matrices on any maps to the rows of a pencil. All of it is collective.
namespace RGADI::Details {

/// The matrix with `map` as its row, range and domain map; a copy only if it has others.
template <class T>
Teuchos::RCP<const typename T::CrsMatrix> onOneMap(
    const Teuchos::RCP<const typename T::CrsMatrix>& matrix,
    const Teuchos::RCP<const typename T::Map>& map) {
  if (matrix->getRowMap()->isSameAs(*map) && matrix->getRangeMap()->isSameAs(*map) &&
      matrix->getDomainMap()->isSameAs(*map))
    return matrix;
  using Export =
      Tpetra::Export<typename T::LocalOrdinal, typename T::GlobalOrdinal, typename T::Node>;
  auto moved = Teuchos::rcp(new typename T::CrsMatrix(map, 0));
  moved->doExport(*matrix, Export(matrix->getRowMap(), map), Tpetra::ADD);
  moved->fillComplete(map, map);
  return moved;
}

template <class T>
Teuchos::RCP<const typename T::CrsMatrix> transposeOf(
    const Teuchos::RCP<const typename T::CrsMatrix>& matrix) {
  Tpetra::RowMatrixTransposer<typename T::Scalar, typename T::LocalOrdinal,
                              typename T::GlobalOrdinal, typename T::Node>
      transposer(matrix);
  return transposer.createTranspose();
}

template <class T>
MatrixRows matrixRows(const typename T::CrsMatrix& matrix, const Layout& layout, double sign) {
  using LO = typename T::LocalOrdinal;
  using GO = typename T::GlobalOrdinal;
  using Numbers = Tpetra::Vector<GO, LO, GO, typename T::Node>;
  Numbers owned(matrix.getDomainMap(), false), needed(matrix.getColMap(), false);
  {
    const auto numbers = owned.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < layout.localRows; ++i) numbers(i, 0) = layout.firstRow + i;
  }
  const auto import = matrix.getGraph()->getImporter();
  if (!import.is_null()) needed.doImport(owned, *import, Tpetra::INSERT);
  const auto numbers =
      (import.is_null() ? owned : needed).getLocalViewHost(Tpetra::Access::ReadOnly);

  MatrixRows rows{std::vector<std::size_t>(layout.localRows + 1), {}, {}};
  if (layout.localRows == 0) return rows;
  const auto local = matrix.getLocalMatrixHost();
  for (int i = 0; i <= layout.localRows; ++i) rows.start[i] = local.graph.row_map(i);
  rows.column.resize(rows.start.back());
  rows.value.resize(rows.start.back());
  for (std::size_t k = 0; k < rows.start.back(); ++k) {
    rows.column[k] = numbers(local.graph.entries(k), 0);
    rows.value[k] = sign * local.values(k);
  }
  return rows;
}

}  // namespace RGADI::Details
