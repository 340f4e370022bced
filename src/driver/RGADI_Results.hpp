#pragma once

#include "RGADI_ResultDirectory.hpp"
#include "RGADI_Solve.hpp"

namespace RGADI::Details {

/// Writes and publishes all files of a run, and returns their names. `directory` is null on all
/// ranks but 0. Collective.
std::vector<std::string> writeResults(const Job& job, const Outcome& outcome, const Comm& comm,
                                      ResultDirectory* directory);

}  // namespace RGADI::Details
