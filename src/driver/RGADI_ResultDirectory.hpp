#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "RGADI_Authorship.hpp"
#include "RGADI_Job.hpp"
#include "RGADI_StagingFolder.hpp"

namespace RGADI::Details {

/// The output directory, for the one rank that writes. Results gather in a hidden folder, and
/// replace the earlier ones only once all are complete. Failures throw an InputError.
class ResultDirectory {
 public:
  /// Creates the directory, and checks that the job can write there and would replace earlier
  /// results only.
  explicit ResultDirectory(const Job& job);
  /// Removes what was not published, and the folders that were created for it.
  ~ResultDirectory();
  ResultDirectory(const ResultDirectory&) = delete;
  ResultDirectory& operator=(const ResultDirectory&) = delete;

  const std::vector<std::string>& warnings() const { return warnings_; }

  bool holdsResults() const { return EarlierRun(directory_).exists(); }

  /// Whether parameters.xml is the job's own file, with a user's remarks that must stay.
  bool keepsParameterFile() const { return keepsParameterFile_; }

  /// Where to write the result with this name.
  std::string stage(const std::string& name);
  /// The name and the checksum of each result that has been staged.
  std::vector<std::pair<std::string, std::string>> checksums() const;
  /// Moves the results into the directory, and returns where they are. Those of an interrupted run
  /// replace no earlier ones, but stay in a folder of their own.
  std::string publish(bool interrupted);

 private:
  bool isInput(const std::filesystem::path& path) const;
  void checkEarlierFiles(const Job& job);
  void requireReplaceable(const EarlierRun& earlier, const std::string& name) const;
  bool isStale(const EarlierRun& earlier, const std::string& name) const;
  void moveIntoPlace(const EarlierRun& earlier);
  void create();
  void cleanUp();

  std::filesystem::path directory_;
  std::optional<StagingFolder> staging_;
  std::vector<std::string> matrixFiles_;
  std::string parameterFile_;
  std::vector<std::filesystem::path> created_;
  std::vector<std::string> staged_, warnings_;
  bool keepsParameterFile_ = false;
};

}  // namespace RGADI::Details
