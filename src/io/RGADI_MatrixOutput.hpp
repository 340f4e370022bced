#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "RGADI_EntrySource.hpp"
#include "RGADI_SharedFile.hpp"

// Matrix Market files at 17 digits. The ranks format their own parts. Every
// function is collective, and throws on all ranks together.

namespace RGADI::Details {

/// Stands in a comment near the top of every matrix and parameter file that RGADI writes.
inline constexpr std::string_view authorMark = "Written by RGADI";

void writeArray(const std::string& path, const Comm& comm, const RowBlock& block, bool transposed);

/// `entriesOfRow` appends the entries of one of this rank's rows.
void writeCoordinates(
    const std::string& path, const Comm& comm, const MatrixShape& shape, std::size_t localRows,
    const std::function<void(std::size_t row, std::vector<MatrixEntry>&)>& entriesOfRow);

/// Of columns that are the same on all ranks. It refers to them.
RowBlock replicatedRows(const Comm& comm, std::size_t rows,
                        const std::vector<const double*>& columns);
RowBlock replicatedRows(const Comm& comm, const Teuchos::SerialDenseMatrix<int, double>& matrix);

}  // namespace RGADI::Details
