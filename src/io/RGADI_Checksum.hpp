#pragma once

#include <string>
#include <string_view>

// The CRC-32 of gzip and zip, as eight hexadecimal digits. It is the same in a build without zlib.
namespace RGADI::Details {

std::string checksumOfBytes(std::string_view bytes);
/// Empty if the file cannot be read.
std::string checksumOfFile(const std::string& path);

}  // namespace RGADI::Details
