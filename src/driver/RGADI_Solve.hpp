#pragma once

#include <optional>
#include <ostream>

#include "RGADI_BinaryOutput.hpp"
#include "RGADI_JobInputs.hpp"
#include "RGADI_ReportFile.hpp"

namespace RGADI::Details {

struct Outcome {
  Report report;
  RunFacts facts;
  std::optional<ReducedSystem> reduced;
  FrequencyResponse response;
  std::vector<NamedArray> matrices;
};

/// Reads or generates the operands, and runs the library on them. Progress goes to `out`.
/// Collective.
Outcome solveJob(const Job& job, const Teuchos::RCP<const Comm>& comm, std::ostream& out,
                 const Remarks& remarks);

}  // namespace RGADI::Details
