#include "RGADI_MatrixFile.hpp"

#include <algorithm>
#include <filesystem>

#include "RGADI_FileFormat.hpp"
#include "RGADI_ScipySparse.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

/// What numpy.savez writes: a zip archive of .npy files.
class NumpyArchive final : public VariableFile {
 public:
  explicit NumpyArchive(ZipArchive archive) : archive_(std::move(archive)) {
    for (const std::string& member : archive_.members()) {
      const std::size_t dot = member.rfind('.');
      if (dot != std::string::npos && member.substr(dot) == ".npy")
        names_.push_back(member.substr(0, dot));
    }
    if (names_.empty()) refuseArchive(archive_);
  }

  std::vector<std::string> names(const std::string& parent) const override {
    return parent.empty() ? names_ : std::vector<std::string>();
  }

  std::unique_ptr<EntrySource> open(const std::string& name) const override {
    return openNumpyArray(archive_.open(name + ".npy", text(archive_.name(), ":", name)));
  }

 private:
  ZipArchive archive_;
  std::vector<std::string> names_;
};

bool holdsName(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::unique_ptr<EntrySource> openVariable(const VariableFile& variables, const std::string& file,
                                          std::string name) {
  if (name.empty()) {
    const std::vector<std::string> names = variables.names("");
    require(!names.empty(), file, " is damaged, or holds no variables.", variables.gap());
    require(names.size() == 1, file, " holds ", joined(names, ", "), ". Name one, as in ", file,
            ":", names[0], ".");
    name = names[0];
  }
  requireVariable(variables, file, name);
  if (const std::vector<std::string> fields = variables.names(name); !fields.empty())
    throw InputError(text(file, ":", name, " is a struct. Name a field, as in ", file, ":", name,
                          ".", fields[0], "."));
  return variables.open(name);
}

/// A writer of tables leaves no byte of an empty matrix. In any other format, such a file is
/// broken.
bool isNamedAsTable(const std::string& file) {
  const std::string extension = lowerCase(std::filesystem::path(file).extension().string());
  return extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".dat";
}

std::unique_ptr<EntrySource> openTableOrNothing(ByteStream bytes) {
  const std::string file = bytes.name;
  try {
    return openTable(std::move(bytes));
  } catch (const EmptyMatrix&) {
    require(isNamedAsTable(file), file, " is empty or cut short: it has no header and no numbers.");
    throw;
  }
}

}  // namespace

MatrixName::MatrixName(const std::string& name) : file(name) {
  namespace fs = std::filesystem;
  const std::size_t colon = name.rfind(':');
  if (colon == std::string::npos || name.find('/', colon) != std::string::npos) return;
  const std::string before = name.substr(0, colon);
  const std::string extension = lowerCase(fs::path(before).extension().string());
  std::error_code missing;
  if (extension == ".mat" || (!fs::exists(name, missing) &&
                              (extension == ".npz" || fs::is_regular_file(before, missing)))) {
    file = before;
    variable = name.substr(colon + 1);
  }
}

std::unique_ptr<EntrySource> openMatrix(ByteStream bytes, const std::string& variable) {
  const std::string file = bytes.name;
  require(variable.empty() || !peek(bytes, 1).empty(), file, " is empty.");
  const FileFormat format = formatOf(bytes);
  const auto requireNoVariable = [&] {
    require(variable.empty(), file,
            " holds one matrix without a name. Give it without \":", variable, "\".");
  };
  if (format == FileFormat::Matlab) return openVariable(*openMatlabFile(bytes), file, variable);
  if (format == FileFormat::OctaveText)
    return openVariable(*openOctaveText(std::move(bytes)), file, variable);
  if (format == FileFormat::Zip) {
    ZipArchive archive(std::move(bytes));
    if (!isScipySparse(archive))
      return openVariable(NumpyArchive(std::move(archive)), file, variable);
    requireNoVariable();
    return openScipySparse(archive);
  }
  requireNoVariable();
  if (format == FileFormat::Numpy) return openNumpyArray(std::move(bytes));
  if (format == FileFormat::Table) return openTableOrNothing(std::move(bytes));
  return openMatrixMarket(std::move(bytes));
}

std::unique_ptr<EntrySource> openMatrix(const MatrixName& name) {
  return openMatrix(openBytes(name.file), name.variable);
}

std::unique_ptr<VariableFile> openVariables(ByteStream bytes) {
  const FileFormat format = formatOf(bytes);
  if (format == FileFormat::Matlab) return openMatlabFile(bytes);
  if (format == FileFormat::OctaveText) return openOctaveText(std::move(bytes));
  if (format != FileFormat::Zip) return nullptr;
  ZipArchive archive(std::move(bytes));
  if (isScipySparse(archive)) return nullptr;
  return std::make_unique<NumpyArchive>(std::move(archive));
}

void requireVariable(const VariableFile& variables, const std::string& file,
                     const std::string& name) {
  const std::vector<std::string> names = variables.names("");
  require(!names.empty(), file, " is damaged, or holds no variables.", variables.gap());
  if (holdsName(names, name)) return;  // In NumPy, a name may have a dot.
  std::size_t dot = name.find('.');
  require(holdsName(names, name.substr(0, dot)), file, " has no variable \"", name.substr(0, dot),
          "\". It holds ", joined(names, ", "), ".", variables.gap());
  while (dot != std::string::npos) {
    const std::string parent = name.substr(0, dot);
    const std::vector<std::string> fields = variables.names(parent);
    require(!fields.empty(), file, ":", parent,
            " is no struct whose fields can be read. Save each ",
            "matrix as a variable of its own.");
    dot = name.find('.', dot + 1);
    const std::string field = name.substr(parent.size() + 1, dot - parent.size() - 1);
    require(holdsName(fields, field), file, ":", parent, ": there is no field \"", field,
            "\". It has ", joined(fields, ", "), ".");
  }
}

}  // namespace RGADI::Details
