#pragma once

#include <filesystem>

namespace RGADI::Details {

/// While it lives, other runs wait before they check or replace the results in the folder. It does
/// nothing on a file system without locks.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace RGADI::Details
