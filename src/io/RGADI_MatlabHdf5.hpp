#pragma once

#include "RGADI_VariableFile.hpp"

namespace RGADI::Details {

/// A MATLAB file of version 7.3, which matio reads through HDF5.
std::unique_ptr<VariableFile> openMatlabHdf5(const std::string& path);

}  // namespace RGADI::Details
