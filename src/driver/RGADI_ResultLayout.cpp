#include "RGADI_ResultLayout.hpp"

#include <fstream>
#include <iterator>
#include <regex>

#include "RGADI_BinaryOutput.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_MatrixOutput.hpp"

namespace RGADI::Details {
namespace {

namespace fs = std::filesystem;

bool opensWith(const fs::path& path, const std::string& pattern) {
  // Every pattern is decided within this many bytes.
  constexpr std::size_t longestOpening = 256;
  std::string opening(longestOpening, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(opening.data(), longestOpening);
  opening.resize(file.gcount());
  return std::regex_search(opening, std::regex(pattern), std::regex_constants::match_continuous);
}

/// As -1.0000000000000000e+00. A value that was typed in has fewer digits.
bool hasSeventeenDigits(std::string_view line) {
  // One digit, the point and sixteen more digits come before the exponent.
  constexpr std::size_t exponentAt = 18;
  if (line.substr(0, 1) == "-") line.remove_prefix(1);
  if (line == "nan" || line == "inf") return true;
  return line.find('e') == exponentAt &&
         line.find_first_not_of("0123456789+-", exponentAt + 1) == std::string_view::npos;
}

bool isOwnMatrixMarketFile(const fs::path& path) {
  if (!opensWith(
          path, text("%%MatrixMarket matrix array real general\n% ", authorMark, R"(\n\d+ \d+\n)")))
    return false;
  std::ifstream file(path, std::ios::binary);
  std::string line;
  double rows = 0, columns = 0, values = 0;
  std::getline(std::getline(file, line), line) >> rows >> columns >> std::ws;
  for (; std::getline(file, line); ++values)
    if (!hasSeventeenDigits(line)) return false;
  return values == rows * columns;
}

}  // namespace

bool hasResultLayout(const fs::path& path) {
  if (!isPlainFile(path)) return false;
  const fs::path type = path.extension();
  if (type == ".mtx") return isOwnMatrixMarketFile(path);
  if (type == ".npy") return isOwnNumpyFile(path.string());
  if (type == ".mat") return isOwnMatlabFile(path.string());
  if (type == ".json")
    return opensWith(path, R"(\{\s*"format": \d+,\s*"version": "[^"]*",\s*"status": )");
  // A comment in a plot, or a second one among the parameters, is a user's.
  if (type == ".svg")
    return opensWith(path, R"(<svg [^>]* font-family="Helvetica, Arial, sans-serif" )"
                           R"(font-size="14">\n<rect width="100%")") &&
           contentOf(path).find("<!--") == std::string::npos;
  return opensWith(path, text("<!-- ", authorMark, " -->\n")) && contentOf(path).rfind("<!--") == 0;
}

bool isPlainFile(const fs::path& path) {
  std::error_code missing;
  return fs::is_regular_file(fs::symlink_status(path, missing));
}

std::string contentOf(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace RGADI::Details
