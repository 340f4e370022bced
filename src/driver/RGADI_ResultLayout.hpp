#pragma once

#include <filesystem>
#include <string>

namespace RGADI::Details {

/// Whether the file is laid out as RGADI writes a result with its name, with nothing added. This
/// is all that can be checked where no report has the file's checksum.
bool hasResultLayout(const std::filesystem::path& path);

/// Whether the path is a regular file, and not a link to one.
bool isPlainFile(const std::filesystem::path& path);
std::string contentOf(const std::filesystem::path& path);

}  // namespace RGADI::Details
