#pragma once

#include <filesystem>
#include <string>

namespace RGADI::Details {

// Tells the files that a run of any release wrote from all others.

/// Whether the file's content is that of a result with its name. A link never is.
bool isResultFile(const std::filesystem::path& path);

/// Whether the report names the file among the results of its run.
bool isListedIn(const std::filesystem::path& report, const std::string& name);

}  // namespace RGADI::Details
