#pragma once

#include <memory>
#include "RGADI_SharedFile.hpp"

namespace RGADI::Details {

// Dense matrices for NumPy and MATLAB, streamed so that no rank holds more than its own rows. The
// writers are collective, and throw on all ranks together.

/// A distributed matrix, or its transpose, under the name that it has in a file.
struct NamedArray {
  std::string name;
  RowBlock block;
  bool transposed = false;
  /// Keeps the entries alive.
  std::shared_ptr<const void> owner = {};
};

void writeNumpyArray(const std::string& path, const Comm& comm, const NamedArray& array);

/// MATLAB's format has no room for a variable of 2 GB.
bool fitsMatlabFile(const NamedArray& array);
void writeMatlabFile(const std::string& path, const Comm& comm,
                     const std::vector<NamedArray>& arrays);

/// Whether every byte of the file but its values is as the writer above makes it.
bool isOwnNumpyFile(const std::string& path);
bool isOwnMatlabFile(const std::string& path);

}  // namespace RGADI::Details
