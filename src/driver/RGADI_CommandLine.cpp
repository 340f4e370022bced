#include "RGADI_CommandLine.hpp"

#include <map>

#include "RGADI_Error.hpp"
#include "RGADI_ParameterFile.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {

CommandLine parseCommandLine(const std::vector<std::string>& arguments) {
  using Action = CommandLine::Action;
  const std::map<std::string, Action> actions{{"--help", Action::Help},
                                              {"-h", Action::Help},
                                              {"--version", Action::Version},
                                              {"--print-parameters", Action::PrintParameters},
                                              {"--print-reference", Action::PrintReference}};
  require(!arguments.empty(), "There is nothing to do.\n\n", usage());
  CommandLine line;
  const auto setFile = [&](const std::string& file) {
    require(!file.empty(), "The name of the parameter file is empty.");
    require(line.file.empty(), "Give one parameter file, not both \"", line.file, "\" and \"", file,
            "\". A setting needs --set before it, and quotes if it has blanks.");
    line.file = file;
  };
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& argument = arguments[i];
    const std::string option = argument.substr(0, argument.find('='));
    if (const auto action = actions.find(argument); action != actions.end()) {
      line.action = action->second;
    } else if (option == "--set" || option == "--xml") {
      const bool attached = option != argument;
      require(attached || i + 1 < arguments.size(), option, " needs a value.");
      const std::string value = attached ? argument.substr(option.size() + 1) : arguments[++i];
      if (option == "--set") {
        line.settings.push_back(value);
      } else {
        setFile(value);
      }
    } else if (argument.rfind('-', 0) == 0) {
      std::vector<std::string> options{"--set", "--xml"};
      for (const auto& known : actions) options.push_back(known.first);
      throw InputError(
          text("Unknown option ", argument, ". Did you mean ", nearest(option, options), "?"));
    } else {
      setFile(argument);
    }
  }
  return line;
}

void applySetting(const std::string& setting, const Teuchos::ParameterList& valid,
                  Teuchos::ParameterList& list) {
  const std::size_t equals = setting.find('=');
  require(equals != std::string::npos, "--set needs KEY=VALUE, as in 'Solver/Omega=0.015', not '",
          setting, "'.");
  const std::string value(trimmed(std::string_view(setting).substr(equals + 1)));
  Teuchos::ParameterList* target = &list;
  const Teuchos::ParameterList* declared = &valid;
  for (std::size_t start = 0;;) {
    const std::size_t end = std::min(setting.find('/', start), equals);
    const std::string key(trimmed(std::string_view(setting).substr(start, end - start)));
    require(!key.empty(), "--set '", setting, "' has an empty key.");
    if (end == equals) {
      const bool passThrough = declared->numParams() == 0;
      target->setEntry(key, passThrough ? inferredEntry(value) : Teuchos::ParameterEntry(value));
      return;
    }
    require(!target->isParameter(key) || target->isSublist(key), "--set '", setting, "': ", key,
            " is a value, not a sublist.");
    target = &target->sublist(key);
    if (declared->isSublist(key)) declared = &declared->sublist(key);
    start = end + 1;
  }
}

std::string usage() {
  return R"(Usage: [mpirun -n N] rgadi [FILE] [--set 'KEY=VALUE']...

Solves a large sparse Lyapunov or Riccati equation or a linear system, or reduces a model.

  FILE, --xml=FILE     the parameters, as Teuchos XML or YAML
  --set 'KEY=VALUE'    set one parameter, after reading the file
  --print-parameters   print every parameter with its value and meaning, as XML, and stop
  --print-reference    print the parameter reference, as Markdown, and stop
  --version            print the version
  -h, --help           print this text

Examples:
  rgadi problem.xml --set 'Solver/Convergence Tolerance=1e-8'
  rgadi --set Problem/A=A.mtx --set Problem/C=C.mtx --set Output/Directory=gramian
  rgadi --set Problem/Type=Riccati --set Problem/Gallery/Name=heat2d --set Problem/Gallery/Size=100

Exit status: 0 converged; 1 not converged, with the best iterate written; 2 bad input.)";
}

}  // namespace RGADI::Details
