#pragma once

#include "RGADI_ResultDirectory.hpp"
#include "RGADI_Solve.hpp"

namespace RGADI::Details {

struct WrittenResults {
  std::vector<std::string> files;
  /// Known on rank 0 only.
  std::string folder;
};

/// Writes and publishes all files of a run. `directory` is null on all ranks but 0. Collective.
WrittenResults writeResults(const Job& job, const Outcome& outcome, bool interrupted,
                            const Comm& comm, ResultDirectory* directory);

}  // namespace RGADI::Details
