#include "RGADI_ReductionParameters.hpp"

#include <limits>

#include "RGADI_Parameters.hpp"
#include "RGADI_SolverParameters.hpp"

namespace RGADI::Details {

Teuchos::RCP<const Teuchos::ParameterList> validReductionParameters() {
  auto list = Teuchos::rcp(new Teuchos::ParameterList("Reduction"));
  declareInt(*list, "Order", 0, {0, 1e9}, "The order of the reduced system; 0 leaves it open.");
  declareDouble(*list, "Error Bound", 0, {0, std::numeric_limits<double>::max()},
                "Take the lowest order whose bound on the absolute error is at most this. With "
                "neither key, the bound is 1e-4 times the largest Hankel singular value.");
  declareInt(*list, "Frequency Samples", 0, {0, 1e5},
             "Compare the two systems at this many frequencies. Each costs a factorization.");
  return list;
}

Teuchos::RCP<const Teuchos::ParameterList> validTruncationParameters() {
  const auto valid = Teuchos::parameterList("Balanced Truncation");
  valid->set("Solver", *validSolverParameters());
  valid->set("Reduction", *validReductionParameters());
  return valid;
}

}  // namespace RGADI::Details
