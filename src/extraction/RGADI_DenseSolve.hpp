#pragma once

#include "RGADI_Candidate.hpp"

namespace RGADI::Details {

/// Whether the task allows the solve below, and it takes minutes at most.
bool maySolveDensely(const Task& task);

/// Collective: the dense solution, which is the projection for a basis with as many columns as
/// rows. It gives nothing where the iteration can better tell what is wrong.
std::optional<Candidate> solveDensely(const Task& task);

}  // namespace RGADI::Details
