#pragma once

#include <utility>

#include "RGADI_ReducedSystem.hpp"

namespace RGADI::Details {

/// What the program knows of a run beyond the solver's Report.
struct RunFacts {
  long long unknowns = 0;
  int ranks = 1;
  double readSeconds = 0, solveSeconds = 0, writeSeconds = 0;
  double peakMegabytes = 0;
  std::vector<std::pair<std::string, std::string>> inputs;  ///< Each operand and its source.
  std::vector<std::string> files;                           ///< The results beside the report.
};

/// The content of report.json. `reduced` is null unless the run is a reduction.
std::string reportJson(const Report& report, const RunFacts& facts, const ReducedSystem* reduced);

}  // namespace RGADI::Details
