#pragma once

#include <string_view>
#include <utility>

#include "RGADI_ReducedSystem.hpp"

namespace RGADI::Details {

/// Two files that every run writes.
inline constexpr const char *reportName = "report.json", *parametersName = "parameters.xml";
/// A report's own checksum is computed with this in its place.
inline constexpr std::string_view blankChecksum = "00000000";

/// What the program knows of a run beyond the solver's Report.
struct RunFacts {
  long long unknowns = 0;
  int ranks = 1;
  double readSeconds = 0, solveSeconds = 0, writeSeconds = 0;
  double peakMegabytes = 0;
  std::vector<std::pair<std::string, std::string>> inputs;     ///< Each operand and its source.
  std::vector<std::string> files;                              ///< The results beside the report.
  std::vector<std::pair<std::string, std::string>> checksums;  ///< Of each of those files.
};

/// The content of report.json. `reduced` is null unless the run is a reduction.
std::string reportJson(const Report& report, const RunFacts& facts, const ReducedSystem* reduced);

}  // namespace RGADI::Details
