#pragma once

#include <string>

// The indentation of YAML, of which Teuchos's parser takes less than YAML allows, and says little.
namespace RGADI::Details {

/// The items of a sequence may stand right below its key, but the parser needs them further in.
std::string withIndentedItems(const std::string& yaml);

/// For a text that the parser has refused: the first line that is not indented as a parameter file
/// needs, with the cure. Empty if there is none.
std::string indentationFault(const std::string& yaml);

}  // namespace RGADI::Details
