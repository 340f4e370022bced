#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace RGADI::Details {

/// A file that appears whole, at commit, or not at all. If the path is a symbolic link, its target
/// is replaced. A pipe or a device cannot be replaced, so it is written directly.
class AtomicFile {
 public:
  /// Throws an InputError if the file cannot be created.
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Never throws, so that it can stand between messages. A failure shows at commit.
  void append(std::string_view bytes);
  /// Throws an InputError if any part could not be written.
  void commit();

 private:
  void followLinks();
  void createPartialFile();
  [[noreturn]] void refuse(int error) const;

  std::string path_, target_;
  /// Empty for a pipe or a device.
  std::string partialPath_;
  std::FILE* file_ = nullptr;
  unsigned long long size_ = 0;
  int error_ = 0;
};

void writeWholeFile(const std::string& path, std::string_view content);

/// Gives a file the permissions of the one that it is to replace, if there is one, and its owner
/// and group as far as this process may.
void inheritPermissions(const std::string& successor, const std::string& predecessor);

/// Makes the names in a folder survive a power cut, where the file system can do that.
void syncFolder(const std::string& folder);

}  // namespace RGADI::Details
