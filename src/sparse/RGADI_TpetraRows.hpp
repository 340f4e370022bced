#pragma once

#include <Tpetra_RowMatrixTransposer.hpp>
#include <numeric>

#include "RGADI_Pages.hpp"
#include "RGADI_PencilRows.hpp"
#include "RGADI_Types.hpp"

// From Tpetra matrices on any maps to plain rows, and back. All of it is collective.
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

/// For a square matrix on one map, of whose rows the lower ranks have `firstRow`.
template <class T>
MatrixRows matrixRows(const typename T::CrsMatrix& matrix, long long firstRow, double sign) {
  const int localRows = static_cast<int>(localSize(*matrix.getRowMap()));
  using LO = typename T::LocalOrdinal;
  using GO = typename T::GlobalOrdinal;
  using Numbers = Tpetra::Vector<GO, LO, GO, typename T::Node>;
  Numbers owned(matrix.getDomainMap(), false), needed(matrix.getColMap(), false);
  {
    const auto numbers = owned.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (int i = 0; i < localRows; ++i) numbers(i, 0) = firstRow + i;
  }
  const auto import = matrix.getGraph()->getImporter();
  if (!import.is_null()) needed.doImport(owned, *import, Tpetra::INSERT);
  const auto numbers =
      (import.is_null() ? owned : needed).getLocalViewHost(Tpetra::Access::ReadOnly);

  MatrixRows rows{std::vector<std::size_t>(localRows + 1), {}, {}};
  if (localRows == 0) return rows;
  const auto local = matrix.getLocalMatrixHost();
  for (int i = 0; i <= localRows; ++i) rows.start[i] = local.graph.row_map(i);
  resizeLarge(rows.column, rows.start.back());
  resizeLarge(rows.value, rows.start.back());
  for (std::size_t k = 0; k < rows.start.back(); ++k) {
    rows.column[k] = numbers(local.graph.entries(k), 0);
    rows.value[k] = sign * local.values(k);
  }
  return rows;
}

template <class T>
Teuchos::RCP<const typename T::Map> contiguousMap(const Teuchos::RCP<const Comm>& comm,
                                                  std::size_t localRows) {
  return Teuchos::rcp(new typename T::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                          localRows, 0, comm));
}

/// From compressed rows with ascending columns, for contiguous maps. Zeros are left out.
template <class T>
Teuchos::RCP<typename T::CrsMatrix> tpetraMatrix(
    const Teuchos::RCP<const typename T::Map>& rowMap,
    const Teuchos::RCP<const typename T::Map>& domainMap, const std::vector<std::size_t>& start,
    const std::vector<long long>& column, const std::vector<double>& value) {
  using LO = typename T::LocalOrdinal;
  using GO = typename T::GlobalOrdinal;
  using Local = typename T::CrsMatrix::local_matrix_device_type;
  const auto own = static_cast<long long>(localSize(*domainMap));
  const long long first = own > 0 ? domainMap->getMinGlobalIndex() : 0;
  const auto isOwn = [&](long long j) { return first <= j && j < first + own; };

  // Tpetra wants this rank's columns first.
  std::vector<GO> columns(own);
  std::iota(columns.begin(), columns.end(), first);
  for (std::size_t k = 0; k < column.size(); ++k)
    if (value[k] != 0 && !isOwn(column[k])) columns.push_back(static_cast<GO>(column[k]));
  std::sort(columns.begin() + own, columns.end());
  columns.erase(std::unique(columns.begin() + own, columns.end()), columns.end());

  const std::size_t entries = value.size() - std::count(value.begin(), value.end(), 0.0);
  const typename Local::row_map_type::non_const_type starts("RGADI: row starts", start.size());
  const typename Local::index_type::non_const_type indices(
      Kokkos::ViewAllocateWithoutInitializing("RGADI: columns"), entries);
  const typename Local::values_type values(Kokkos::ViewAllocateWithoutInitializing("RGADI: values"),
                                           entries);
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostIndices = Kokkos::create_mirror_view(indices);
  const auto hostValues = Kokkos::create_mirror_view(values);
  preferHugePages(hostIndices.data(), entries * sizeof(LO));
  preferHugePages(hostValues.data(), entries * sizeof(typename T::Scalar));
  for (std::size_t i = 0, place = 0; i + 1 < start.size(); hostStarts(++i) = place)
    for (const bool local : {true, false})
      for (std::size_t k = start[i]; k < start[i + 1]; ++k) {
        if (value[k] == 0 || isOwn(column[k]) != local) continue;
        hostIndices(place) = static_cast<LO>(
            local ? column[k] - first
                  : std::lower_bound(columns.begin() + own, columns.end(), column[k]) -
                        columns.begin());
        hostValues(place++) = value[k];
      }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(indices, hostIndices);
  Kokkos::deep_copy(values, hostValues);

  const auto columnMap = Teuchos::rcp(
      new typename T::Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), columns.data(),
                          static_cast<LO>(columns.size()), 0, rowMap->getComm()));
  auto matrix = Teuchos::rcp(new typename T::CrsMatrix(rowMap, columnMap, starts, indices, values));
  matrix->expertStaticFillComplete(domainMap, rowMap);
  return matrix;
}

}  // namespace RGADI::Details
