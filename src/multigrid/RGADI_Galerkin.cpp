#include "RGADI_Galerkin.hpp"

#include "RGADI_TpetraRows.hpp"

#include <TpetraExt_MatrixMatrix.hpp>

namespace RGADI::Details {
namespace {

bool isIdentity(const Comm& comm, const PencilRows& rows, const std::vector<double>& values) {
  bool differs = false;
  for (int i = 0; i < rows.rows() && !differs; ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      differs = differs || values[k] != (rows.column[k] == rows.firstRow + i ? 1 : 0);
  return !onAnyRank(comm, differs);
}

}  // namespace

PencilRows galerkinProduct(const Comm& comm, const PencilRows& fine, const MatrixRows& P,
                           int coarseRows) {
  using T = Types<double>;
  using MatrixPtr = Teuchos::RCP<const T::CrsMatrix>;
  const auto fineMap = contiguousMap<T>(Teuchos::rcpFromRef(comm), fine.rows());
  const auto coarseMap = contiguousMap<T>(Teuchos::rcpFromRef(comm), coarseRows);
  const MatrixPtr up = tpetraMatrix<T>(fineMap, coarseMap, P.start, P.column, P.value),
                  down = transposeOf<T>(up);
  const auto times = [](const MatrixPtr& left, const MatrixPtr& right) -> MatrixPtr {
    const auto product = Teuchos::rcp(new T::CrsMatrix(left->getRowMap(), 0));
    Tpetra::MatrixMatrix::Multiply(*left, false, *right, false, *product);
    return product;
  };
  const auto coarsened = [&](const std::vector<double>& values) {
    const MatrixPtr half =
        isIdentity(comm, fine, values)
            ? up
            : times(tpetraMatrix<T>(fineMap, fineMap, fine.rowStart, fine.column, values), up);
    return matrixRows<T>(*times(down, half), coarseRows > 0 ? coarseMap->getMinGlobalIndex() : 0,
                         1);
  };
  const MatrixRows a = coarsened(fine.a), e = coarsened(fine.e);
  PencilRows coarse = pencilRowsOf(comm, a, e);
  if (fine.symmetric) symmetrize(coarse);
  return coarse;
}

}  // namespace RGADI::Details
