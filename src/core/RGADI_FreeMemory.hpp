#pragma once

#include <filesystem>

namespace RGADI::Details {

/// What the processes of this node may still take together: the least that the kernel and each
/// control group around this process leave. Tests give another root of /proc and /sys.
double freeBytesOfNode(const std::filesystem::path& root = "/");

/// What the limits of ulimit leave this process; infinite if there are none.
double freeBytesOfProcess();

}  // namespace RGADI::Details
