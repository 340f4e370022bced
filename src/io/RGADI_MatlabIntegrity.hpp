#pragma once

#include <string>

namespace RGADI::Details {

/// Refuses a MATLAB file of version 5 to 7 that is cut short or fails a checksum. matio reads
/// either without complaint, and returns wrong values.
void requireIntactMatlabFile(const std::string& path);

}  // namespace RGADI::Details
