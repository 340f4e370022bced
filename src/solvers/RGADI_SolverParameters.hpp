#pragma once

#include <Teuchos_ParameterList.hpp>

namespace RGADI::Details {

/// The keys of the "Solver" list, with their defaults, ranges and descriptions.
Teuchos::RCP<const Teuchos::ParameterList> validSolverParameters();

}  // namespace RGADI::Details
