#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace RGADI::Details {

/// What a folder's report.json says about the files beside it. It tells the results of a run of
/// any release from all other files.
class EarlierRun {
 public:
  explicit EarlierRun(std::filesystem::path folder);

  /// Whether the folder holds results, with their report or without.
  bool exists() const;
  bool hasReport() const { return !report_.empty(); }
  /// Whether the report names the file among its results.
  bool lists(const std::string& name) const;
  /// Whether the run wrote the file with this name, and nobody has changed it since. A link is
  /// never such a file.
  bool wrote(const std::string& name) const;

 private:
  /// The position of the file's checksum in the report. Nothing if it has none.
  std::optional<std::size_t> checksumAt(const std::string& name) const;

  std::filesystem::path folder_;
  /// Empty if the folder has no report of RGADI's.
  std::string report_;
};

}  // namespace RGADI::Details
