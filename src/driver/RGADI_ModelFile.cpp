#include "RGADI_ModelFile.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "RGADI_Authorship.hpp"
#include "RGADI_MatrixFile.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

namespace fs = std::filesystem;

constexpr std::array<const char*, 5> modelKeys{"A", "B", "C", "D", "E"};

/// The matrices of a model, from their labels such as "a" to their names such as "m.mat:sys.a".
using Members = std::multimap<std::string, std::string>;

/// The key's own spelling wins over the other letter case.
std::vector<std::string> membersFor(const std::string& key, const Members& members) {
  const auto [first, last] = members.equal_range(members.count(key) > 0 ? key : lowerCase(key));
  std::vector<std::string> names;
  for (auto member = first; member != last; ++member) names.push_back(member->second);
  std::sort(names.begin(), names.end());
  return names;
}

bool hasExtension(const fs::path& file, std::initializer_list<std::string_view> extensions) {
  return std::count(extensions.begin(), extensions.end(), lowerCase(file.extension().string())) > 0;
}

/// Backups, pictures and scripts are never operands. Any other file may be one, in a format that
/// must then be refused by its name, so that no E is passed over in silence.
bool isSideFile(const std::string& name) {
  return name.back() == '~' || name.find(".partial-") != std::string::npos ||
         hasExtension(name,
                      {".bak", ".old", ".orig", ".swp", ".asv", ".png",   ".jpg",  ".jpeg",
                       ".gif", ".svg", ".pdf",  ".eps", ".fig", ".tif",   ".tiff", ".bmp",
                       ".md",  ".tex", ".log",  ".m",   ".py",  ".ipynb", ".md5",  ".sha256"});
}

/// Of several files for one operand, as A.csv beside A.xlsx, those that are named as a format that
/// is read.
Members withUsualFormatsPreferred(const Members& members) {
  Members usual;
  for (const auto& member : members)
    if (hasExtension(member.second, {".mtx", ".mm", ".csv", ".tsv", ".txt", ".dat", ".npy", ".npz",
                                     ".mat", ".gz"}))
      usual.insert(member);
  Members preferred = usual;
  for (const auto& member : members)
    if (usual.count(member.first) == 0) preferred.insert(member);
  return preferred;
}

Members membersOfFolder(const fs::path& folder) {
  Members members;
  const EarlierRun run(folder);
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    const std::string label = name.substr(0, name.find('.'));
    // Beside a solution Z, the D that the same run wrote holds its signs.
    const bool signs =
        label == "D" && run.lists(name) && run.lists("Z" + entry.path().extension().string());
    if (std::error_code missing;
        !entry.is_directory(missing) && !signs && !label.empty() && !isSideFile(name))
      members.emplace(label, entry.path().string());
  }
  require(!error, folder.string(), " cannot be read: ", error.message(), ".");
  return withUsualFormatsPreferred(members);
}

Members membersOfScope(const VariableFile& variables, const std::string& file,
                       const std::string& scope) {
  Members members;
  const std::string prefix = scope.empty() ? "" : scope + ".";
  for (const std::string& name : variables.names(scope))
    members.emplace(name, text(file, ":", prefix, name));
  // The SuiteSparse collection has Problem.A, and the rest as Problem.aux.E and so on.
  if (!scope.empty() && members.count("aux") > 0) {
    for (const std::string& name : variables.names(prefix + "aux"))
      if (members.count(name) == 0) members.emplace(name, text(file, ":", prefix, "aux.", name));
  }
  return members;
}

std::unique_ptr<VariableFile> openModelFile(const MatrixName& model) {
  const std::string& file = model.file;
  std::error_code missing;
  require(!fs::is_fifo(file, missing), file, " is a pipe. Problem/Model needs a file or a folder.");
  std::unique_ptr<VariableFile> variables = openVariables(openBytes(file));
  require(variables != nullptr, file, " holds one matrix, not a model. Give it as Problem/A, or ",
          "give the folder of A, B and C as Problem/Model.");
  // An E in the rest would be lost.
  require(variables->gap().empty(), file, " cannot serve as a model.", variables->gap());
  if (!model.variable.empty()) requireVariable(*variables, file, model.variable);
  return variables;
}

/// The variables, or the fields of the struct that is named or that alone has an A.
Members membersOfFile(const VariableFile& variables, const MatrixName& model) {
  const std::string& file = model.file;
  Members members = membersOfScope(variables, file, model.variable);
  if (!model.variable.empty() || !membersFor("A", members).empty()) return members;
  std::vector<std::string> structs;
  for (const auto& member : members)
    if (!membersFor("A", membersOfScope(variables, file, member.first)).empty())
      structs.push_back(member.first);
  if (structs.empty()) return members;
  require(structs.size() == 1, file, " holds the models ", joined(structs, ", "),
          ". Name one, as in ", file, ":", structs[0], ".");
  return membersOfScope(variables, file, structs[0]);
}

/// Any fault of the matrix shows later, if it is used. `file` is null for a file of a folder.
bool isEmptyMatrix(const VariableFile* file, const std::string& name, bool orZero) {
  try {
    const MatrixName parts(name);
    const auto source = file != nullptr ? file->open(parts.variable) : openMatrix(parts);
    std::vector<MatrixEntry> entries;
    for (bool more = orZero; more; entries.clear()) {
      more = source->read(entries, 1);
      for (const MatrixEntry& entry : entries)
        if (entry.value != 0) return false;
    }
    return orZero;
  } catch (const EmptyMatrix&) {
    return true;
  } catch (const InputError&) {
    return false;
  }
}

[[noreturn]] void refuseModelWithoutA(const std::string& model, const Members& members) {
  constexpr std::size_t mostListed = 20;
  std::vector<std::string> labels;
  for (const auto& member : members)
    if (labels.size() < mostListed) labels.push_back(member.first);
  throw InputError(
      text("The model ", model, " has no matrix named A. It holds ",
           labels.empty() ? "no matrices" : joined(labels, ", "),
           ". Give Problem/A, or save each matrix under the name of its operand; for a "
           "state-space object, [A, B, C, D, E] = dssdata(sys) gives them."));
}

struct OpenModel {
  /// Null for a folder.
  std::unique_ptr<VariableFile> file;
  Members members;
};

OpenModel openModel(const std::string& model) {
  if (std::error_code missing; fs::is_directory(model, missing))
    return {nullptr, membersOfFolder(model)};
  OpenModel open{openModelFile(MatrixName(model)), {}};
  open.members = membersOfFile(*open.file, MatrixName(model));
  return open;
}

OperandNames operandsOnRoot(const std::string& model, const std::set<std::string>& given) {
  const auto [file, members] = openModel(model);
  OperandNames operands;
  for (const std::string key : modelKeys) {
    if (given.count(key) > 0) continue;
    const std::vector<std::string> names = membersFor(key, members);
    if (names.empty() && key == "A") refuseModelWithoutA(model, members);
    require(names.size() <= 1, "The model has more than one ", key, ": ", joined(names, ", "),
            ". Choose one with Problem/", key, ".");
    // An empty B or C changes which equation is meant. A zero D need not fit the B or C of a key.
    if (names.empty() ||
        (key != "A" && key != "E" && isEmptyMatrix(file.get(), names[0], key == "D")))
      continue;
    operands[key] = names[0];
  }
  return operands;
}

}  // namespace

OperandNames operandsOfModel(const std::string& model, const std::set<std::string>& given,
                             const Comm& comm) {
  OperandNames onRoot, operands;
  failTogether(comm, [&] {
    if (rankOf(comm) == 0) onRoot = operandsOnRoot(model, given);
  });
  for (const char* key : modelKeys) {
    const std::string name = broadcastText(comm, 0, onRoot[key]);
    if (!name.empty()) operands[key] = name;
  }
  return operands;
}

std::vector<std::string> overlookedOperands(const OperandNames& picked,
                                            const std::vector<std::string>& missing) {
  std::set<std::pair<std::string, std::string>> scopes;
  std::set<std::string> seen;
  for (const auto& [key, name] : picked) {
    seen.insert(name);
    const MatrixName parts(name);
    const std::size_t dot = parts.variable.rfind('.');
    std::error_code absent;
    if ((key == "A" || key == "F" || key == "B" || key == "C") && !parts.variable.empty() &&
        !missing.empty() && fs::is_regular_file(parts.file, absent))
      scopes.emplace(parts.file, parts.variable.substr(0, dot == std::string::npos ? 0 : dot));
  }
  std::vector<std::string> warnings;
  for (const auto& [file, scope] : scopes) {
    const std::unique_ptr<VariableFile> variables = openVariables(openBytes(file));
    const Members members = variables ? membersOfScope(*variables, file, scope) : Members();
    for (const std::string& key : missing)
      for (const std::string& name : membersFor(key, members))
        if (seen.insert(name).second && !isEmptyMatrix(variables.get(), name, key == "D"))
          warnings.push_back(
              text(name, " is not used, so ", key, " is ", key == "D" ? "zero" : "the identity",
                   ". To use it, give Problem/", key, ", or give the file as Problem/Model."));
  }
  return warnings;
}

std::vector<std::string> overlookedWeights(const std::string& model,
                                           const std::vector<std::string>& missing) {
  const auto [file, members] = openModel(model);
  std::vector<std::string> warnings;
  for (const std::string& key : missing)
    if (const auto member = members.find(key);
        member != members.end() && (!file || !isEmptyMatrix(file.get(), member->second, false)))
      warnings.push_back(text(member->second, " is not used, since Problem/Model gives only A, B, ",
                              "C, D and E. To use it, give it as Problem/", key, "."));
  return warnings;
}

}  // namespace RGADI::Details
