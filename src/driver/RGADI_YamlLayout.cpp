#include "RGADI_YamlLayout.hpp"

#include <sstream>

#include "RGADI_ByteStream.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Escaping.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

/// False for a blank line, a comment, a directive, and the marks around a document.
bool hasYamlContent(std::string_view line) {
  const std::string_view content = trimmed(line);
  return !content.empty() && content[0] != '#' && line[0] != '%' && !startsWith(line, "---") &&
         !startsWith(line, "...");
}

bool opensYamlBlock(std::string_view line) {
  const std::string_view content = trimmed(line.substr(0, line.find(" #")));
  return !content.empty() && content.back() == ':';
}

}  // namespace

std::string withIndentedItems(const std::string& yaml) {
  std::istringstream lines(yaml);
  std::string result;
  std::size_t keyIndent = std::string::npos;
  for (std::string line; std::getline(lines, line); result += line + "\n") {
    if (!hasYamlContent(line)) continue;
    const std::size_t indent = line.find_first_not_of(' ');
    if (indent == keyIndent && line.compare(indent, 2, "- ") == 0) {
      line.insert(0, "  ");
    } else {
      keyIndent = opensYamlBlock(line) ? indent : std::string::npos;
    }
  }
  return result;
}

std::string indentationFault(const std::string& yaml) {
  std::istringstream lines(yaml);
  std::size_t topIndent = std::string::npos, blockIndent = std::string::npos;
  int number = 0;
  const auto fault = [&](const std::string& line, const char* cause) {
    return text("line ", number, ": ", excerpt(trimmed(line)), cause,
                " Put everything under one top-level key, and indent the entries of each list "
                "with spaces:\n\nRGADI:\n  Problem:\n    A: A.mtx");
  };
  for (std::string line; std::getline(lines, line);) {
    ++number;
    if (!hasYamlContent(line)) continue;
    const std::size_t indent = line.find_first_not_of(' ');
    if (line[indent] == '\t') return fault(line, " is indented with a tab.");
    if (topIndent == std::string::npos) {
      if (line.find(':') == std::string::npos) return "";
      if (!opensYamlBlock(line) || trimmed(line) == "Problem:")
        return fault(line, " needs a line above it.");
      topIndent = indent;
    } else if (indent <= topIndent || indent == blockIndent) {
      return fault(line, " is not indented below its list.");
    }
    blockIndent = opensYamlBlock(line) ? indent : std::string::npos;
  }
  return "";
}

}  // namespace RGADI::Details
