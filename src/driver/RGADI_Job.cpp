#include "RGADI_Job.hpp"

#include <Teuchos_Comm.hpp>
#include <filesystem>
#include <set>

#include "RGADI_DriverParameters.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_MatrixInput.hpp"
#include "RGADI_ParameterFile.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_SolverParameters.hpp"

namespace RGADI::Details {
namespace {

namespace fs = std::filesystem;
using Teuchos::ParameterList;
using Type = Job::Type;

void resolvePath(ParameterList& list, const std::string& sublist, const std::string& key,
                 const fs::path& folder) {
  if (!list.isSublist(sublist) || !list.sublist(sublist).isParameter(key)) return;
  ParameterList& owner = list.sublist(sublist);
  // YAML reads the name 007 as the number 7.
  require(owner.isType<std::string>(key), sublist, "/", key,
          " must be a path, given as a string. In YAML, put it in quotes.");
  std::string& path = owner.get<std::string>(key);
  if (!path.empty()) path = (folder / path).string();
}

ParameterList readParameterFile(const std::string& file, const Comm& comm) {
  std::string content;
  failTogether(comm, [&] {
    if (comm.getRank() == 0) content = readParameterText(openBytes(file));
  });
  ParameterList list = parseParameters(broadcastText(comm, 0, content), file);
  const fs::path folder = fs::path(file).parent_path();
  for (const char* key : operandKeys) resolvePath(list, "Problem", key, folder);
  resolvePath(list, "Output", "Directory", folder);
  return list;
}

Type typeNamed(const std::string& name) {
  if (name == "Lyapunov") return Type::Lyapunov;
  if (name == "Riccati") return Type::Riccati;
  return name == "Linear System" ? Type::LinearSystem : Type::BalancedTruncation;
}

/// The operands that a job reads, besides A or F.
struct Needs {
  std::string subject;
  std::set<std::string> required, optional;
};

Needs needsOf(const Job& job) {
  switch (job.type) {
    case Type::Riccati:
      return {"A Riccati equation", {"B", "C"}, {"E", "Q", "R", "Initial Feedback"}};
    case Type::BalancedTruncation:
      return {"Balanced truncation", {"B", "C"}, {"E"}};
    case Type::LinearSystem:
      return {"A linear system", {"B"}, {"M"}};
    case Type::Lyapunov:
      break;
  }
  if (job.controllability) return {"The controllability Gramian", {"B"}, {"E"}};
  return {"The observability Gramian", {"C"}, {"E", "Q"}};
}

void chooseSystem(const ParameterList& problem, Job& job) {
  const auto has = [&](const char* key) { return !problem.get<std::string>(key).empty(); };
  const auto& name = problem.sublist("Gallery").get<std::string>("Name");
  job.galleryName = name == "None" ? "" : name;
  job.gallerySize = problem.sublist("Gallery").get<int>("Size");
  const bool generated = !job.galleryName.empty();
  const int sources = (has("A") ? 1 : 0) + (has("F") ? 1 : 0) + (generated ? 1 : 0);
  require(sources == 1, "Give ", sources > 1 ? "only " : "",
          "one of Problem/A, Problem/F and Problem/Gallery/Name.");
  require(!generated || job.gallerySize > 0, "Problem/Gallery needs a Size.");
  if (!generated && job.gallerySize > 0) {
    job.warnings.emplace_back("Problem/Gallery/Size is ignored without a Name.");
  }
  if (job.type != Type::Lyapunov) return;
  const auto& gramian = problem.get<std::string>("Gramian");
  const bool hasC = generated || has("C");
  require(hasC || has("B"), "A Lyapunov equation needs Problem/C or Problem/B.");
  job.controllability = gramian == "Controllability" || (gramian == "Auto" && !hasC);
}

void chooseOperands(const ParameterList& problem, const Needs& needs, Job& job) {
  for (const std::string key : operandKeys) {
    const auto& name = problem.get<std::string>(key);
    const bool required = needs.required.count(key) > 0;
    require(!required || !name.empty() || !job.galleryName.empty(), needs.subject,
            " needs Problem/", key, ".");
    if (name.empty()) continue;
    job.matrixFiles.push_back(MatrixName(name).file);
    if (required || needs.optional.count(key) > 0 || key == "A" || key == "F") {
      job.operands[key] = name;
    }
  }
}

void warnOfIgnoredKeys(const Needs& needs, Job& job) {
  const ParameterList valid = validDriverParameters();
  const auto ignore = [&](const std::string& sublist, const std::string& key) {
    if (valueText(job.parameters.sublist(sublist).getEntry(key)) !=
        valueText(valid.sublist(sublist).getEntry(key))) {
      job.warnings.push_back(text(needs.subject, " ignores ", sublist, "/", key, "."));
    }
  };
  for (const char* key : operandKeys) {
    if (job.operands.count(key) == 0) ignore("Problem", key);
  }
  if (job.type != Type::Lyapunov) ignore("Problem", "Gramian");
  if (job.type == Type::BalancedTruncation) return;
  for (const auto& item : valid.sublist("Reduction")) ignore("Reduction", item.first);
  ignore("Output", "Projection Bases");
}

void resolveAuto(Job& job) {
  auto& method = job.parameters.sublist("Solver").get<std::string>("Method");
  if (method == "Auto" && job.type != Type::Riccati) {
    method = job.type == Type::LinearSystem ? "GADI-HS" : "R-GADI";
  }
  // parameters.xml gives every key, the tolerance too.
  ParameterList& solver = job.parameters.sublist("Solver");
  if (acceptsRoundingLimit(solver)) solver.set("Accept Rounding Limit", "Always");
  if (job.type == Type::Lyapunov) {
    job.parameters.sublist("Problem").set(
        "Gramian", job.controllability ? "Controllability" : "Observability");
  }
}

}  // namespace

std::string fileOfMatrix(const std::string& matrix, Job::Format format) {
  if (format == Job::Format::Matlab) return "result.mat";
  return matrix + (format == Job::Format::Numpy ? ".npy" : ".mtx");
}

ParameterList gatherParameters(const CommandLine& line, const Comm& comm) {
  ParameterList list = line.file.empty() ? ParameterList() : readParameterFile(line.file, comm);
  const ParameterList valid = validDriverParameters();
  for (const std::string& setting : line.settings) applySetting(setting, valid, list);
  return validated(list, valid, "");
}

Job makeJob(const ParameterList& parameters, const std::string& parameterFile) {
  const ParameterList& problem = parameters.sublist("Problem");
  const ParameterList& output = parameters.sublist("Output");
  Job job;
  job.parameters = parameters;
  job.parameterFile = parameterFile;
  job.type = typeNamed(problem.get<std::string>("Type"));
  job.directory = output.get<std::string>("Directory");
  require(!job.directory.empty(), "Output/Directory is empty. The working directory is \".\".");
  if (const auto& format = output.get<std::string>("Format"); format != "Matrix Market")
    job.format = format == "MATLAB" ? Job::Format::Matlab : Job::Format::Numpy;
  job.projectionBases = output.get<bool>("Projection Bases");
  const auto& verbosity = output.get<std::string>("Verbosity");
  if (verbosity != "Medium") {
    job.verbosity = verbosity == "Low" ? Teuchos::VERB_LOW : Teuchos::VERB_NONE;
  }
  chooseSystem(problem, job);
  const Needs needs = needsOf(job);
  chooseOperands(problem, needs, job);
  warnOfIgnoredKeys(needs, job);
  resolveAuto(job);
  return job;
}

ParameterList repeatableParameters(const Job& job) {
  ParameterList list = job.parameters;
  for (const char* key : operandKeys) {
    auto& name = list.sublist("Problem").get<std::string>(key);
    if (name.empty()) continue;
    const fs::path path = fs::absolute(name);
    std::error_code error;
    const fs::path folder = fs::canonical(path.parent_path(), error);
    name = (error ? path : folder / path.filename()).string();
  }
  list.sublist("Output").set("Directory", ".");
  return list;
}

}  // namespace RGADI::Details
