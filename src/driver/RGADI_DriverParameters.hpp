#pragma once

#include <Teuchos_ParameterList.hpp>
#include <array>
#include <string>

namespace RGADI::Details {

/// The keys of "Problem" that name matrix files.
inline constexpr std::array<const char*, 15> operandKeys{
    "A", "F",    "E",       "B",         "C",
    "D", "Q",    "R",       "S",         "Initial Feedback",
    "M", "Mass", "Damping", "Stiffness", "Velocity Output"};

/// The sublists Problem, Solver, Reduction and Output.
Teuchos::ParameterList validDriverParameters();

/// The content of docs/parameters.md.
std::string parameterReference();

}  // namespace RGADI::Details
