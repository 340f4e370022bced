#include "RGADI_Authorship.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_MatrixOutput.hpp"

#include <fstream>
#include <iterator>
#include <regex>
#include "RGADI_BinaryOutput.hpp"

namespace RGADI::Details {

namespace {

namespace fs = std::filesystem;

std::string openingOf(const fs::path& path) {
  constexpr std::size_t longestOpening = 256;
  std::string opening(longestOpening, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(opening.data(), longestOpening);
  opening.resize(file.gcount());
  return opening;
}

std::string contentOf(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool opensWith(const fs::path& path, const std::string& pattern) {
  return std::regex_search(openingOf(path), std::regex(pattern),
                           std::regex_constants::match_continuous);
}

}  // namespace

bool isResultFile(const fs::path& path) {
  std::error_code missing;
  if (!fs::is_regular_file(fs::symlink_status(path, missing))) return false;
  const fs::path type = path.extension();
  if (type == ".mtx")
    return opensWith(path, text("%%MatrixMarket matrix array real general\n% ", authorMark, "\n"));
  if (type == ".npy" || type == ".mat") return isOwnBinaryOpening(openingOf(path));
  if (type == ".json")
    return opensWith(path, R"(\{\s*"format": \d+,\s*"version": "[^"]*",\s*"status": )");
  if (type == ".svg")
    return opensWith(
        path,
        R"(<svg [^>]* font-family="Helvetica, Arial, sans-serif" font-size="14">\n<rect width="100%")");
  // A second comment is a user's.
  return opensWith(path, text("<!-- ", authorMark, " -->\n")) && contentOf(path).rfind("<!--") == 0;
}

bool isListedIn(const fs::path& report, const std::string& name) {
  if (!isResultFile(report)) return false;
  const std::string json = contentOf(report);
  // Inside a string, these quotes would be escaped.
  const std::size_t list = json.find(R"("files": [)");
  return list != std::string::npos && json.find('"' + name + '"', list) < json.find(']', list);
}

}  // namespace RGADI::Details
