#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <string>

#include "RGADI_Types.hpp"

// Matrices from Matrix Market, NumPy, SciPy, MATLAB and Octave files ("model.mat:A") and from
// tables, and to Matrix Market files. docs/files.md gives the forms and the limits.
//
// Every function is collective, and throws an InputError on every rank. Only rank 0 touches the
// file. A map may be distributed in any way, but its global indices must have no gaps: the lowest
// is the file's first row.
namespace RGADI {

/// Fill-complete, with the rows spread evenly.
Teuchos::RCP<DefaultMatrix> readMatrix(const std::string& path,
                                       const Teuchos::RCP<const Teuchos::Comm<int>>& comm);
/// The map must be one-to-one. It is the domain map too, if the matrix is square.
Teuchos::RCP<DefaultMatrix> readMatrix(const std::string& path,
                                       const Teuchos::RCP<const DefaultMap>& rowMap);
Teuchos::RCP<DefaultMultiVector> readMultiVector(const std::string& path,
                                                 const Teuchos::RCP<const DefaultMap>& map,
                                                 Orientation orientation = Orientation::AsStored);
/// A small matrix, such as Q or R, on every rank.
Teuchos::SerialDenseMatrix<int, double> readDenseMatrix(const std::string& path,
                                                        const Teuchos::Comm<int>& comm);

/// The writers keep 17 digits, and leave either the whole file or the earlier one.
void writeMatrix(const std::string& path, const DefaultMatrix& matrix);
void writeMultiVector(const std::string& path, const DefaultMultiVector& vectors,
                      Orientation orientation = Orientation::AsStored);
/// Writes the copy of rank 0.
void writeDenseMatrix(const std::string& path,
                      const Teuchos::SerialDenseMatrix<int, double>& matrix,
                      const Teuchos::Comm<int>& comm);

namespace Details {

/// An RCP converts from any other, so a pointer that is not const, or points to a derived class,
/// would fit both the overload for a communicator and that for a map.
template <class Pointee>
using CommOrMap =
    Teuchos::RCP<const std::conditional_t<std::is_base_of_v<Teuchos::Comm<int>, Pointee>,
                                          Teuchos::Comm<int>, DefaultMap>>;

}  // namespace Details

template <class Pointee>
Teuchos::RCP<DefaultMatrix> readMatrix(const std::string& path,
                                       const Teuchos::RCP<Pointee>& commOrMap) {
  return readMatrix(path, Details::CommOrMap<Pointee>(commOrMap));
}

}  // namespace RGADI
