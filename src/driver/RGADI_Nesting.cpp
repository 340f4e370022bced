#include "RGADI_Nesting.hpp"

#include <algorithm>
#include <vector>

namespace RGADI::Details {

int xmlDepth(std::string_view content) {
  int depth = 0, deepest = 0;
  for (auto at = content.find('<'); at < content.size(); at = content.find('<', at)) {
    if (content.substr(at, 4) == "<!--") {
      at = content.find("-->", at);
      continue;
    }
    const std::size_t start = at;
    for (char quote = 0; at < content.size() && (quote != 0 || content[at] != '>'); ++at)
      if (content[at] == quote || (quote == 0 && (content[at] == '"' || content[at] == '\'')))
        quote = quote == 0 ? content[at] : '\0';
    if (at == content.size()) break;
    const char kind = content[start + 1];
    if (kind == '/') depth = std::max(0, depth - 1);
    if (kind != '/' && kind != '?' && kind != '!' && content[at - 1] != '/')
      deepest = std::max(deepest, ++depth);
  }
  return deepest;
}

int yamlDepth(std::string_view content) {
  std::vector<std::size_t> indents;
  int brackets = 0, deepest = 0;
  while (!content.empty()) {
    const std::string_view line = content.substr(0, content.find_first_of("\r\n"));
    content.remove_prefix(std::min(line.size() + 1, content.size()));
    const std::size_t indent = line.find_first_not_of(" \t");
    if (indent == std::string_view::npos || line[indent] == '#') continue;
    while (!indents.empty() && indents.back() >= indent) indents.pop_back();
    indents.push_back(indent);
    int dashes = 0;
    for (std::size_t at = indent; line.substr(at, 2) == "- ";
         at = std::min(line.find_first_not_of(' ', at + 1), line.size()))
      ++dashes;
    for (const char c : line) {
      if (c == '[' || c == '{') ++brackets;
      if ((c == ']' || c == '}') && brackets > 0) --brackets;
      deepest = std::max(deepest, static_cast<int>(indents.size()) + dashes + brackets);
    }
  }
  return deepest;
}

}  // namespace RGADI::Details
