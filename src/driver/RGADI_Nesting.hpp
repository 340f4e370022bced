#pragma once

#include <string_view>

namespace RGADI::Details {

// How deeply a parameter file nests, found in one pass. Teuchos's parsers recurse, and copy every
// list once for each level around it.

/// The lists of Trilinos's packages need about ten.
constexpr int deepestNesting = 64;

int xmlDepth(std::string_view content);

/// Of indentations, dashes and brackets together.
int yamlDepth(std::string_view content);

}  // namespace RGADI::Details
