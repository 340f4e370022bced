#pragma once

#include "RGADI_EntrySource.hpp"
#include "RGADI_ZipArchive.hpp"

// What scipy.sparse.save_npz writes: the arrays of one matrix in the form CSR, CSC, BSR, COO or
// DIA.
namespace RGADI::Details {

bool isScipySparse(const ZipArchive& archive);
std::unique_ptr<EntrySource> openScipySparse(const ZipArchive& archive);

}  // namespace RGADI::Details
