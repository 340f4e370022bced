#pragma once

#include <string>
#include <string_view>

// Any bytes, such as a file's name, as valid text in another format.
namespace RGADI::Details {

void appendUtf8(char32_t codePoint, std::string& target);

/// In quotes. A byte that is not UTF-8 becomes the replacement character.
std::string jsonString(std::string_view bytes);
/// For an attribute or an element. Teuchos's XML parser gives the same bytes back.
std::string xmlText(std::string_view bytes);
/// For a message: in quotes, shortened, and with all but printable ASCII as \xNN.
std::string excerpt(std::string_view bytes);

}  // namespace RGADI::Details
