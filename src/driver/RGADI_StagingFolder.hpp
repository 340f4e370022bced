#pragma once

#include <filesystem>

namespace RGADI::Details {

/// A hidden folder in which one run gathers its results. It goes away with this object.
class StagingFolder {
 public:
  /// Also removes the folders of runs that were killed. Throws an InputError if `parent` cannot be
  /// written.
  explicit StagingFolder(const std::filesystem::path& parent);
  ~StagingFolder();
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Leaves the folder and its content for good, under a name that starts with the label.
  /// Returns its path.
  std::filesystem::path keep(const std::string& label);

 private:
  std::filesystem::path path_;
  /// Locked while the run lives.
  int lock_ = -1;
  bool kept_ = false;
};

}  // namespace RGADI::Details
