#pragma once

#include "RGADI_VariableFile.hpp"

// From a name to the reader that the file's content calls for. Nothing here is collective.
namespace RGADI::Details {

/// "model.mat:A" as its two parts. Unless the file is named .mat or .npz, the colon splits the name
/// only if that gives an existing file and the whole name does not.
struct MatrixName {
  explicit MatrixName(const std::string& name);

  std::string file, variable;
};

/// The variable may be a field, as in "Problem.A", or empty if the file holds only one.
std::unique_ptr<EntrySource> openMatrix(ByteStream bytes, const std::string& variable);
std::unique_ptr<EntrySource> openMatrix(const MatrixName& name);

/// Null if the file holds one matrix without a name.
std::unique_ptr<VariableFile> openVariables(ByteStream bytes);
/// Refuses a name that the file does not have, and says what it has.
void requireVariable(const VariableFile& variables, const std::string& file,
                     const std::string& name);

}  // namespace RGADI::Details
