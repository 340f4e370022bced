#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

#include "RGADI_ByteStream.hpp"

// Parameter lists as text, with numbers that are read whole and written exactly.
namespace RGADI::Details {

/// In UTF-8, with plain line ends.
std::string readParameterText(ByteStream bytes);

/// XML if the text starts with a tag, and otherwise YAML. `name` is the file's, for messages.
Teuchos::ParameterList parseParameters(const std::string& content, const std::string& name);

/// The value as the bool, int, double or array of numbers that it spells, or else as a string.
Teuchos::ParameterEntry inferredEntry(const std::string& value);

/// Refuses a key or a value with a control character, which XML cannot hold.
void requireValidInXml(const Teuchos::ParameterList& list, const std::string& path = "");

/// With each entry's description from `documented` as a comment, if that is given.
std::string parametersXml(const Teuchos::ParameterList& list,
                          const Teuchos::ParameterList* documented = nullptr);

}  // namespace RGADI::Details
