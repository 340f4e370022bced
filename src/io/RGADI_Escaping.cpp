#include "RGADI_Escaping.hpp"

#include <array>

namespace RGADI::Details {
namespace {

/// The length of the UTF-8 character at the front, or 0 if there is no valid one.
std::size_t characterLength(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || bytes.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<unsigned char>(bytes[i]);
    if ((next & 0xC0U) != 0x80) return 0;
    code = code << 6U | (next & 0x3FU);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const bool reserved = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
  return code < smallest[length] || code > 0x10FFFF || reserved ? 0 : length;
}

/// Keeps the characters of several bytes, and passes every other byte through `escape`.
template <class Escape>
std::string escaped(std::string_view bytes, const Escape& escape) {
  std::string result;
  while (!bytes.empty()) {
    const std::size_t length = characterLength(bytes);
    if (length > 1) {
      result += bytes.substr(0, length);
    } else {
      result += escape(static_cast<unsigned char>(bytes[0]));
    }
    bytes.remove_prefix(length > 1 ? length : 1);
  }
  return result;
}

std::string hexadecimal(unsigned char byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  return {digits[byte / 16], digits[byte % 16]};
}

}  // namespace

void appendUtf8(char32_t codePoint, std::string& target) {
  if (codePoint < 0x80) {
    target += static_cast<char>(codePoint);
    return;
  }
  unsigned following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  target += static_cast<char>((0xFF80U >> following) | (codePoint >> (6 * following)));
  while (following-- > 0) {
    target += static_cast<char>(0x80U | ((codePoint >> (6 * following)) & 0x3FU));
  }
}

std::string jsonString(std::string_view bytes) {
  const auto escape = [](unsigned char byte) -> std::string {
    if (byte == '"' || byte == '\\') return {'\\', static_cast<char>(byte)};
    if (byte < 0x20) return "\\u00" + hexadecimal(byte);
    if (byte >= 0x80) return "\\ufffd";
    return {static_cast<char>(byte)};
  };
  return '"' + escaped(bytes, escape) + '"';
}

std::string xmlText(std::string_view bytes) {
  return escaped(bytes, [](unsigned char byte) -> std::string {
    if (byte == '&') return "&amp;";
    if (byte == '<') return "&lt;";
    if (byte == '>') return "&gt;";
    if (byte == '"') return "&quot;";
    if (byte < 0x20 || byte >= 0x80) return "&#" + std::to_string(byte) + ";";
    return {static_cast<char>(byte)};
  });
}

std::string excerpt(std::string_view bytes) {
  constexpr std::size_t longest = 60;
  std::string result = "\"";
  for (const char c : bytes.substr(0, longest)) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte >= 0x20 && byte < 0x7F ? std::string{c} : "\\x" + hexadecimal(byte);
  }
  return result + (bytes.size() > longest ? "...\"" : "\"");
}

}  // namespace RGADI::Details
