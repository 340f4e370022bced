#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "RGADI_Collective.hpp"
#include "RGADI_EntrySource.hpp"

// Matrix Market files at 17 digits. The ranks format their own parts, and rank 0 writes them piece
// by piece. Every function is collective, and throws on all ranks together.
namespace RGADI::Details {

/// Stands in a comment near the top of every matrix and parameter file that RGADI writes.
inline constexpr std::string_view authorMark = "Written by RGADI";

/// One rank's rows of a dense matrix. The ranks hold consecutive blocks, in their order.
struct RowBlock {
  long long globalRows = 0;
  std::size_t localRows = 0;
  std::vector<const double*> columns;
};

void writeArray(const std::string& path, const Comm& comm, const RowBlock& block, bool transposed);

/// `entriesOfRow` appends the entries of one of this rank's rows.
void writeCoordinates(
    const std::string& path, const Comm& comm, const MatrixShape& shape, std::size_t localRows,
    const std::function<void(std::size_t row, std::vector<MatrixEntry>&)>& entriesOfRow);

/// For columns that are the same on all ranks.
void writeReplicatedArray(const std::string& path, const Comm& comm, std::size_t rows,
                          const std::vector<const double*>& columns);
void writeReplicatedArray(const std::string& path, const Comm& comm,
                          const Teuchos::SerialDenseMatrix<int, double>& matrix);

}  // namespace RGADI::Details
