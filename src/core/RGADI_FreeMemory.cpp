#include "RGADI_FreeMemory.hpp"

#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <string>

namespace RGADI::Details {

namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity(), kibibyte = 1024;

/// The number after the key, or with no key the first word if it is a number.
std::optional<double> numberIn(const fs::path& path, const std::string& key = "") {
  std::ifstream file(path);
  for (std::string word; word != key && file >> word;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// The files of one version of control groups.
struct GroupFiles {
  const char *mount, *limit, *statistic;
};
constexpr GroupFiles version2{"sys/fs/cgroup", "memory.max", "anon"},
    version1{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"};

/// Any group up to the root may have the limit. Cached files do not count, since they give way.
double freeInGroups(const fs::path& root, const GroupFiles& files, fs::path group) {
  double bytes = unlimited;
  for (group = group.relative_path();; group = group.parent_path()) {
    const fs::path folder = root / files.mount / group;
    if (const auto limit = numberIn(folder / files.limit))
      bytes =
          std::min(bytes, *limit - numberIn(folder / "memory.stat", files.statistic).value_or(0));
    if (group.empty()) return bytes;
  }
}

}  // namespace

double freeBytesOfNode(const fs::path& root) {
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double bytes =
      kibibyte * numberIn(root / "proc/meminfo", "MemAvailable:").value_or(installed / kibibyte);
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(groups, number, ':') &&
                                               std::getline(groups, controllers, ':') &&
                                               std::getline(groups, group);)
    if (controllers.empty() || controllers.find("memory") != std::string::npos)
      bytes = std::min(bytes, freeInGroups(root, controllers.empty() ? version2 : version1, group));
  return std::max(bytes, 0.0);
}

double freeBytesOfProcess() {
  double bytes = unlimited;
  for (const auto& [resource, used] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}})
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) -
                                  kibibyte * numberIn("/proc/self/status", used).value_or(0));
  return std::max(bytes, 0.0);
}

}  // namespace RGADI::Details
