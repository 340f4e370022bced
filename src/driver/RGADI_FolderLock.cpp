#include "RGADI_FolderLock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace RGADI::Details {

FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / ".rgadi-lock") {
  for (;; close(descriptor_)) {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, DEFFILEMODE);
    if (descriptor_ < 0 || flock(descriptor_, LOCK_EX) != 0) return;
    // The run before has removed the file that it locked, unless it was killed.
    struct stat locked {
    }, named{};
    if (fstat(descriptor_, &locked) != 0) return;
    if (stat(path_.c_str(), &named) == 0 && locked.st_ino == named.st_ino) return;
  }
}

FolderLock::~FolderLock() {
  if (descriptor_ < 0) return;
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace RGADI::Details
