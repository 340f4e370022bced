#include "RGADI_AtomicFile.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "RGADI_Error.hpp"

namespace RGADI::Details {

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  for (int attempt = 0; file_ == nullptr; ++attempt) {
    partialPath_ = text(path_, ".partial-", getpid(), "-", attempt);
    file_ = std::fopen(partialPath_.c_str(), "wbx");
    if (file_ == nullptr && errno != EEXIST) {
      error_ = errno;
      refuse();
    }
  }
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!partialPath_.empty()) std::remove(partialPath_.c_str());
}

void AtomicFile::append(std::string_view bytes) {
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
  if (error_ == 0 && std::rename(partialPath_.c_str(), path_.c_str()) != 0) error_ = errno;
  if (error_ != 0) refuse();
  partialPath_.clear();
}

void AtomicFile::refuse() const {
  throw InputError(text(path_, " cannot be written: ", std::strerror(error_), "."));
}

void writeWholeFile(const std::string& path, std::string_view content) {
  AtomicFile file(path);
  file.append(content);
  file.commit();
}

}  // namespace RGADI::Details
