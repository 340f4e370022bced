#pragma once

#include "RGADI_EntrySource.hpp"

namespace RGADI::Details {

/// A file of named matrices. The field A of a struct sys has the name "sys.A".
class VariableFile {
 public:
  virtual ~VariableFile() = default;

  /// The fields of a struct, or for "" the variables of the file. None for any other variable.
  virtual std::vector<std::string> names(const std::string& parent) const = 0;
  /// Why the file may hold more variables than it names, as a sentence after a blank, or nothing.
  virtual std::string gap() const { return ""; }
  /// The name must be one that `names` leads to. The source may outlive the file.
  virtual std::unique_ptr<EntrySource> open(const std::string& name) const = 0;
};

// Each follows the name of a variable.
inline constexpr const char* structArrayRefusal =
    " is an array of structs. Save the element that is meant, as in model = sys(1).";
inline constexpr const char* notNumericRefusal =
    " is not a numeric matrix. Save each matrix as a variable of its own; for a state-space "
    "object, "
    "[A, B, C, D, E] = dssdata(sys) gives them.";

std::unique_ptr<VariableFile> openMatlabFile(const ByteStream& bytes);
/// The format that Octave's `save` writes by default.
std::unique_ptr<VariableFile> openOctaveText(ByteStream bytes);

}  // namespace RGADI::Details
