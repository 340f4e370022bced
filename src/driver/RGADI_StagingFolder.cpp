#include "RGADI_StagingFolder.hpp"

#include "RGADI_AtomicFile.hpp"
#include "RGADI_Error.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace RGADI::Details {

namespace {

namespace fs = std::filesystem;

constexpr std::string_view prefix = ".rgadi-partial-";
constexpr const char* lockName = ".lock";

void removeAbandoned(const fs::path& parent) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, ignored)) {
    if (entry.path().filename().string().rfind(prefix, 0) != 0 || entry.is_symlink(ignored))
      continue;
    const int lock = open((entry.path() / lockName).c_str(), O_RDWR | O_CLOEXEC);
    if (lock < 0) continue;
    if (flock(lock, LOCK_EX | LOCK_NB) == 0) fs::remove_all(entry.path(), ignored);
    close(lock);
  }
}

/// The file gets its name only once it is locked, so that no other run takes it for abandoned.
int lockFolder(const fs::path& folder) {
  const fs::path unnamed = folder / ".locking";
  const int lock = open(unnamed.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  std::error_code ignored;
  if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0)
    fs::rename(unnamed, folder / lockName, ignored);
  return lock;
}

}  // namespace

StagingFolder::StagingFolder(const fs::path& parent) {
  removeAbandoned(parent);
  std::string name = (parent / text(prefix, "XXXXXX")).string();
  if (mkdtemp(name.data()) == nullptr)
    throw InputError(text("The output directory ", parent.string(),
                          " cannot be written: ", std::strerror(errno), "."));
  path_ = name;
  lock_ = lockFolder(path_);
}

StagingFolder::~StagingFolder() {
  if (lock_ >= 0) close(lock_);
  std::error_code ignored;
  if (!kept_) fs::remove_all(path_, ignored);
}

fs::path StagingFolder::keep(const std::string& label) {
  kept_ = true;
  std::error_code error;
  fs::remove(path_ / lockName, error);
  const fs::path visible =
      path_.parent_path() / (label + "-" + path_.filename().string().substr(prefix.size()));
  fs::rename(path_, visible, error);
  syncFolder(path_.parent_path().string());
  return error ? path_ : visible;
}

}  // namespace RGADI::Details
