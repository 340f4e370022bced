#include "RGADI_AtomicFile.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// Linux takes a longer chain of links for a loop.
constexpr int longestLinkChain = 40;

/// A write beyond this limit would end the process with SIGXFSZ.
bool exceedsFileSizeLimit(unsigned long long size) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
         size > limit.rlim_cur;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)), target_(path_) {
  if (std::error_code missing; std::filesystem::is_other(path_, missing)) {
    file_ = std::fopen(path_.c_str(), "wb");
    if (file_ == nullptr) refuse(errno);
    return;
  }
  followLinks();
  createPartialFile();
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!partialPath_.empty()) std::remove(partialPath_.c_str());
}

// The last link may lead to a file that does not exist yet.
void AtomicFile::followLinks() {
  for (int links = 0; links <= longestLinkChain; ++links) {
    std::error_code noLink;
    const std::filesystem::path next = std::filesystem::read_symlink(target_, noLink);
    if (noLink) return;
    target_ = (std::filesystem::path(target_).parent_path() / next).string();
  }
  refuse(ELOOP);
}

void AtomicFile::createPartialFile() {
  // Until it has the permissions of the earlier file, no other user may open the new one.
  const mode_t mode = access(target_.c_str(), F_OK) == 0 ? S_IRUSR | S_IWUSR : DEFFILEMODE;
  int descriptor = -1;
  for (int attempt = 0; descriptor < 0; ++attempt) {
    partialPath_ = text(target_, ".partial-", getpid(), "-", attempt);
    descriptor = open(partialPath_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0 && errno != EEXIST) refuse(errno);
  }
  file_ = fdopen(descriptor, "wb");
  if (file_ != nullptr) return inheritPermissions(partialPath_, target_);
  close(descriptor);
  std::remove(partialPath_.c_str());
  refuse(ENOMEM);
}

void AtomicFile::append(std::string_view bytes) {
  size_ += bytes.size();
  if (error_ == 0 && !partialPath_.empty() && exceedsFileSizeLimit(size_)) error_ = EFBIG;
  if (error_ != 0 || bytes.empty()) return;
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) error_ = errno;
#ifdef SYNC_FILE_RANGE_WRITE
  // The disk can start while the rest is formatted, which shortens the wait at commit.
  sync_file_range(fileno(file_), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void AtomicFile::commit() {
  // Otherwise a power cut could leave the new name without its content. Some file systems cannot
  // sync.
  if (error_ == 0 && std::fflush(file_) != 0) error_ = errno;
  if (error_ == 0 && fsync(fileno(file_)) != 0 && errno != EINVAL) error_ = errno;
  if (std::fclose(std::exchange(file_, nullptr)) != 0 && error_ == 0) error_ = errno;
  if (error_ != 0) refuse(error_);
  if (partialPath_.empty()) return;
  if (std::rename(partialPath_.c_str(), target_.c_str()) != 0) refuse(errno);
  partialPath_.clear();
  syncFolder(std::filesystem::path(target_).parent_path().string());
}

void AtomicFile::refuse(int error) const {
  const bool limited = error == EFBIG && exceedsFileSizeLimit(size_);
  throw InputError(text(path_, " cannot be written: ", std::strerror(error), ".",
                        limited ? " Raise the limit on the size of a file (ulimit -f)." : ""));
}

void writeWholeFile(const std::string& path, std::string_view content) {
  AtomicFile file(path);
  file.append(content);
  file.commit();
}

void inheritPermissions(const std::string& successor, const std::string& predecessor) {
  struct stat earlier {};
  if (stat(predecessor.c_str(), &earlier) != 0) return;
  const bool keptGroup = chown(successor.c_str(), earlier.st_uid, earlier.st_gid) == 0 ||
                         chown(successor.c_str(), static_cast<uid_t>(-1), earlier.st_gid) == 0;
  // The rights of one group must not pass to another.
  chmod(successor.c_str(), earlier.st_mode & (S_IRWXU | (keptGroup ? S_IRWXG : 0) | S_IRWXO));
}

void syncFolder(const std::string& folder) {
  const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace RGADI::Details
