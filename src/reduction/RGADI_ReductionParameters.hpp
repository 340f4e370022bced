#pragma once

#include <Teuchos_ParameterList.hpp>

namespace RGADI::Details {

/// The keys of the "Reduction" list, with their defaults, ranges and descriptions.
Teuchos::RCP<const Teuchos::ParameterList> validReductionParameters();
/// The sublists "Solver" and "Reduction".
Teuchos::RCP<const Teuchos::ParameterList> validTruncationParameters();

}  // namespace RGADI::Details
