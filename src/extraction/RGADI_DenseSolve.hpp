#pragma once

#include "RGADI_Candidate.hpp"

namespace RGADI::Details {

/// Up to this order, a dense solve and the iteration are each a cheap second opinion on the other.
/// Beyond it, a basis of half the order already costs as much to compress.
constexpr int secondOpinionOrder = 500;

/// Whether the task allows the solve below, and it takes minutes at most.
bool maySolveDensely(const Task& task);

/// Collective: the dense solution, which is the projection for a basis with as many columns as
/// rows. It gives nothing where the iteration can better tell what is wrong.
std::optional<Candidate> solveDensely(const Task& task);

}  // namespace RGADI::Details
