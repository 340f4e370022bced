#include "RGADI_ResultDirectory.hpp"

#include <algorithm>
#include <set>

#include "RGADI_Authorship.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

namespace fs = std::filesystem;

constexpr const char *reportName = "report.json", *parametersName = "parameters.xml";

/// Those that some run may write, and another not.
std::set<std::string> optionalResults() {
  std::set<std::string> names{"hsv.svg", "frequency.svg", "convergence.svg"};
  for (const char* matrix : {"Z", "D", "K", "L", "X", "A", "B", "C", "V", "W", "hsv", "frequency"})
    for (const auto format : {Job::Format::MatrixMarket, Job::Format::Matlab, Job::Format::Numpy})
      names.insert(fileOfMatrix(matrix, format));
  return names;
}

std::vector<std::string> resultsOf(const Job& job) {
  std::vector<std::string> names{reportName, parametersName, "convergence.svg"};
  const auto add = [&](bool written, std::initializer_list<const char*> more) {
    for (const std::string name : more)
      if (written)
        names.push_back(fs::path(name).has_extension() ? name : fileOfMatrix(name, job.format));
  };
  const bool riccati = job.type == Job::Type::Riccati;
  const bool filter = job.type == Job::Type::KalmanFilter;
  const bool reduction = job.type == Job::Type::BalancedTruncation;
  const bool feedbackOnly = job.parameters.sublist("Solver").get<bool>("Feedback Only");
  const int samples = job.parameters.sublist("Reduction").get<int>("Frequency Samples");
  add(job.type == Job::Type::Lyapunov || ((riccati || filter) && !feedbackOnly), {"Z"});
  add(job.type == Job::Type::Lyapunov &&
          job.parameters.sublist("Solver").get<std::string>("Method") == "R2-ADI",
      {"D"});
  add(riccati, {"K"});
  add(filter, {"L"});
  add(reduction && job.operands.count("D") > 0, {"D"});
  add(job.type == Job::Type::LinearSystem, {"X"});
  add(reduction, {"A", "B", "C", "hsv", "hsv.svg"});
  add(reduction && job.projectionBases, {"V", "W"});
  add(reduction && samples > 0, {"frequency", "frequency.svg"});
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

bool isEmptyFile(const fs::path& path) {
  std::error_code missing;
  return fs::is_regular_file(fs::symlink_status(path, missing)) && fs::is_empty(path, missing);
}

}  // namespace

ResultDirectory::ResultDirectory(const Job& job)
    : directory_(job.directory), matrixFiles_(job.matrixFiles), parameterFile_(job.parameterFile) {
  // A path such as "new/.." shows where it leads only once it has been created.
  try {
    create();
    const fs::path parameters = directory_ / parametersName;
    keepsParameterFile_ =
        sameFile(parameters, parameterFile_) && !isResultFile(parameters) && holdsResults();
    const std::vector<std::string> results = resultsOf(job);
    for (const std::string& name : results)
      if (name != parametersName || !keepsParameterFile_) requireReplaceable(name);
    if (keepsParameterFile_)
      warnings_.push_back(parameters.string() + " has been edited, so it is left as it is.");
    const std::string signs = fileOfMatrix("D", job.format);
    if (contains(results, fileOfMatrix("Z", job.format)) && !contains(results, signs) &&
        isPresent(directory_ / signs) && !contains(staleResults(), signs))
      warnings_.push_back((directory_ / signs).string() +
                          " is not part of this result: the solution is Z Z^T.");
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

bool ResultDirectory::holdsResults() const { return isResultFile(directory_ / reportName); }

void ResultDirectory::requireReplaceable(const std::string& name) const {
  const fs::path target = directory_ / name;
  if (!isPresent(target)) return;
  require(!isFolder(target), "The result ", target.string(),
          " cannot be written: it is a directory.");
  const bool repeatsRun = name == parametersName && isResultFile(target);
  require(repeatsRun || !isInput(target), "The result ", target.string(),
          " would overwrite an input. Choose another Output/Directory.");
  // The library marks a model's matrices too. A run that was killed as it published left no report.
  const bool ofARun = target.extension() != ".mtx" || isListedIn(directory_ / reportName, name) ||
                      (!holdsResults() && isResultFile(directory_ / parametersName));
  require((isResultFile(target) && ofARun) || isEmptyFile(target), "The result ", target.string(),
          " would overwrite a file that RGADI did not write. Move it, or choose another "
          "Output/Directory.");
}

// The mark alone does not do, since a model may have been written with the library.
std::vector<std::string> ResultDirectory::staleResults() const {
  std::vector<std::string> stale;
  for (const std::string& name : optionalResults()) {
    const fs::path path = directory_ / name;
    if (isResultFile(path) && !isInput(path) && isListedIn(directory_ / reportName, name))
      stale.emplace_back(name);
  }
  return stale;
}

void ResultDirectory::create() {
  for (fs::path folder = directory_; folder.has_relative_path() && !isPresent(folder);
       folder = folder.parent_path()) {
    if (folder.filename() != "..") created_.push_back(folder);
  }
  std::error_code error;
  fs::create_directories(directory_, error);
  require(!error, "The output directory ", directory_.string(),
          " cannot be written: ", error.message(), ".");
  const StagingFolder provesWritable(directory_);
}

void ResultDirectory::cleanUp() {
  std::error_code ignored;
  staging_.reset();
  for (const fs::path& folder : created_) {
    if (isFolder(folder)) fs::remove(folder, ignored);  // Only if it is empty.
  }
}

std::string ResultDirectory::stage(const std::string& name) {
  if (!staging_) staging_.emplace(directory_);
  staged_.push_back(name);
  return (staging_->path() / name).string();
}

void ResultDirectory::publish() {
  try {
    // The directory may have changed during the solve.
    for (const std::string& name : staged_) requireReplaceable(name);
    moveIntoPlace();
  } catch (const InputError& error) {
    throw InputError(
        text(error.what(), " The results of this run are in ", staging_->keep().string(), "."));
  }
}

void ResultDirectory::moveIntoPlace() {
  const std::vector<std::string> stale = staleResults();
  std::error_code error;
  fs::remove(directory_ / reportName, error);
  for (const std::string& name : stale) {
    if (!error && !contains(staged_, name)) fs::remove(directory_ / name, error);
  }
  std::stable_partition(staged_.begin(), staged_.end(),
                        [](const std::string& name) { return name != reportName; });
  for (const std::string& name : staged_) {
    if (!error) fs::rename(staging_->path() / name, directory_ / name, error);
  }
  require(!error, "The results cannot be moved into ", directory_.string(), ": ", error.message(),
          ".");
}

}  // namespace RGADI::Details
