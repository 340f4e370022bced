#pragma once

#include "RGADI_EliminationTree.hpp"
#include "RGADI_Multipliers.hpp"

namespace RGADI::Details::Frontal {

/// The most entries of a graph, vertices included, that the int indices of AMD can address.
constexpr double largestGraph = 1.5e9;

/// Orders the first `eliminated` vertices for few flops: as they come if they form a full band,
/// else by the best of minimum degree and two kinds of nested dissection.
EliminationTree orderForLittleFill(const Graph& graph, int eliminated,
                                   const Multipliers& multipliers = {});

}  // namespace RGADI::Details::Frontal
