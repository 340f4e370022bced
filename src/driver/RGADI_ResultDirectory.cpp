#include "RGADI_ResultDirectory.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include "RGADI_Error.hpp"
#include "RGADI_MatrixOutput.hpp"

namespace RGADI::Details {
namespace {

namespace fs = std::filesystem;

constexpr const char* reportName = "report.json";
constexpr std::array<const char*, 14> optionalResults{
    "Z.mtx", "D.mtx", "K.mtx",   "X.mtx",         "A.mtx",   "B.mtx",         "C.mtx",
    "V.mtx", "W.mtx", "hsv.mtx", "frequency.mtx", "hsv.svg", "frequency.svg", "convergence.svg"};

std::vector<std::string> resultsOf(const Job& job) {
  std::vector<std::string> names{reportName, "parameters.xml", "convergence.svg"};
  const auto add = [&](bool written, std::initializer_list<const char*> more) {
    if (written) names.insert(names.end(), more.begin(), more.end());
  };
  const bool riccati = job.type == Job::Type::Riccati;
  const bool reduction = job.type == Job::Type::BalancedTruncation;
  const bool feedbackOnly = job.parameters.sublist("Solver").get<bool>("Feedback Only");
  const int samples = job.parameters.sublist("Reduction").get<int>("Frequency Samples");
  add(job.type == Job::Type::Lyapunov || (riccati && !feedbackOnly), {"Z.mtx"});
  add(job.type == Job::Type::Lyapunov &&
          job.parameters.sublist("Solver").get<std::string>("Method") == "R2-ADI",
      {"D.mtx"});
  add(riccati, {"K.mtx"});
  add(job.type == Job::Type::LinearSystem, {"X.mtx"});
  add(reduction, {"A.mtx", "B.mtx", "C.mtx", "hsv.mtx", "hsv.svg"});
  add(reduction && job.projectionBases, {"V.mtx", "W.mtx"});
  add(reduction && samples > 0, {"frequency.mtx", "frequency.svg"});
  return names;
}

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Sees through symbolic and hard links.
bool sameFile(const fs::path& first, const fs::path& second) {
  std::error_code missing;
  return fs::equivalent(first, second, missing);
}

bool isPresent(const fs::path& path) {
  std::error_code missing;
  return fs::exists(fs::symlink_status(path, missing));
}

bool isFolder(const fs::path& path) {
  std::error_code missing;
  return fs::is_directory(fs::symlink_status(path, missing));
}

bool hasAuthorMark(const fs::path& path) {
  std::error_code missing;
  if (!fs::is_regular_file(path, missing)) return false;
  std::string start(100, '\0');
  std::ifstream(path).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start.find(authorMark) != std::string::npos;
}

}  // namespace

ResultDirectory::ResultDirectory(const Job& job)
    : directory_(job.directory),
      staging_(directory_ / ".rgadi-partial"),
      matrixFiles_(job.matrixFiles),
      parameterFile_(job.parameterFile) {
  // A path such as "new/.." shows where it leads only once it has been created.
  try {
    create();
    checkTargets(job);
    findStaleResults(job);
  } catch (...) {
    cleanUp();
    throw;
  }
}

ResultDirectory::~ResultDirectory() { cleanUp(); }

bool ResultDirectory::isInput(const fs::path& path) const {
  return sameFile(path, parameterFile_) ||
         std::any_of(matrixFiles_.begin(), matrixFiles_.end(),
                     [&](const std::string& file) { return sameFile(path, file); });
}

bool ResultDirectory::holdsModel() const {
  for (const char* name : {"A.mtx", "B.mtx", "C.mtx"}) {
    if (isPresent(directory_ / name) && !hasAuthorMark(directory_ / name)) return true;
  }
  return std::any_of(matrixFiles_.begin(), matrixFiles_.end(), [&](const fs::path& file) {
    return sameFile(directory_, file.has_parent_path() ? file.parent_path() : ".");
  });
}

void ResultDirectory::checkTargets(const Job& job) const {
  for (const std::string& name : resultsOf(job)) {
    const fs::path target = directory_ / name;
    require(!isFolder(target), "The result ", target.string(),
            " cannot be written: it is a directory.");
    const bool repeatsRun = name == "parameters.xml" && sameFile(target, parameterFile_) &&
                            (hasAuthorMark(target) || isPresent(directory_ / reportName));
    require(repeatsRun || !isInput(target), "The result ", target.string(),
            " would overwrite an input. Choose another Output/Directory.");
  }
}

// Beside a model, a K.mtx or D.mtx is likely its stiffness or feedthrough, and no earlier result.
void ResultDirectory::findStaleResults(const Job& job) {
  const bool besideModel = holdsModel();
  const std::vector<std::string> results = resultsOf(job);
  for (const char* name : optionalResults) {
    const fs::path path = directory_ / name;
    if (!isPresent(path) || isFolder(path) || isInput(path)) continue;
    if (!besideModel || path.extension() != ".mtx" || hasAuthorMark(path)) {
      stale_.emplace_back(name);
    }
  }
  if (contains(results, "Z.mtx") && isPresent(directory_ / "D.mtx") && !contains(stale_, "D.mtx")) {
    warnings_.push_back((directory_ / "D.mtx").string() +
                        " is not part of this result: the solution is Z Z^T.");
  }
}

void ResultDirectory::create() {
  for (fs::path folder = directory_; folder.has_relative_path() && !isPresent(folder);
       folder = folder.parent_path()) {
    if (folder.filename() != "..") created_.push_back(folder);
  }
  std::error_code error;
  fs::create_directories(directory_, error);
  if (!error) fs::remove_all(staging_, error);
  if (!error) fs::create_directory(staging_, error);
  if (!error) fs::remove(staging_, error);
  require(!error, "The output directory ", directory_.string(),
          " cannot be written: ", error.message(), ".");
}

void ResultDirectory::cleanUp() {
  std::error_code ignored;
  if (!staged_.empty()) fs::remove_all(staging_, ignored);
  for (const fs::path& folder : created_) {
    if (isFolder(folder)) fs::remove(folder, ignored);  // Only if it is empty.
  }
}

std::string ResultDirectory::stage(const std::string& name) {
  std::error_code reportedByTheWriter;
  fs::create_directories(staging_, reportedByTheWriter);
  staged_.push_back(name);
  return (staging_ / name).string();
}

void ResultDirectory::publish() {
  std::error_code error;
  fs::remove(directory_ / reportName, error);
  for (const std::string& name : stale_) {
    if (!error && !contains(staged_, name)) fs::remove(directory_ / name, error);
  }
  std::stable_partition(staged_.begin(), staged_.end(),
                        [](const std::string& name) { return name != reportName; });
  for (const std::string& name : staged_) {
    if (!error) fs::rename(staging_ / name, directory_ / name, error);
  }
  require(!error, "The results cannot be moved into ", directory_.string(), ": ", error.message(),
          ".");
}

}  // namespace RGADI::Details
