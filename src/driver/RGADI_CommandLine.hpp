#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace RGADI::Details {

struct CommandLine {
  enum class Action { Solve, Help, Version, PrintParameters, PrintReference };

  Action action = Action::Solve;
  std::string file;
  std::vector<std::string> settings;  ///< Each as "Solver/Omega=0.015".
  /// What else the file's name may be, if there is no such file: the rest of a setting.
  std::string doubtAboutFile;
};

/// The arguments after the program's name. Throws an InputError.
CommandLine parseCommandLine(const std::vector<std::string>& arguments);

/// A declared key keeps its value as text, which validation converts. In a sublist that is passed
/// to another library, the value's spelling gives its type.
void applySetting(const std::string& setting, const Teuchos::ParameterList& valid,
                  Teuchos::ParameterList& list);

std::string usage();

}  // namespace RGADI::Details
