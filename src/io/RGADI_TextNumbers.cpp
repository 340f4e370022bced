#include "RGADI_TextNumbers.hpp"

#include <cmath>

#include "RGADI_Escaping.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {

double finiteNumber(const LineReader& lines, std::string_view word) {
  if (const auto number = parseDouble(word)) return *number;
  const std::string lower = lowerCase(word);
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  if (has("nan") || has("inf") || has("#ind")) {
    lines.refuse(excerpt(word), " is not finite: NaN and Inf are not allowed.");
  }
  if (!lower.empty() && (lower.back() == 'i' || lower.back() == 'j' || lower.back() == ')')) {
    lines.refuse(excerpt(word), " is not real: complex values are not supported.");
  }
  if (has(",")) {
    lines.refuse(excerpt(word), " has a comma. Write a decimal point, not a decimal comma, and ",
                 "no other separator.");
  }
  lines.refuse(excerpt(word), " is not a number within double precision.");
}

long long wholeNumber(const LineReader& lines, std::string_view word, const char* meaning,
                      long long low, long long high) {
  const auto number = parseInteger(word);
  if (number && *number >= low && *number <= high) return *number;
  const auto real = parseDouble(word);
  if (!real || *real != std::floor(*real)) {
    lines.refuse(meaning, " must be a whole number, not ", excerpt(word), ".");
  }
  lines.refuse(meaning, " ", excerpt(word), " is out of range: it must be from ", low, " to ", high,
               ".");
}

std::string openLineWarning(const LineReader& lines) {
  return lines.place() +
         ": the last line has no line end. If the file was cut short there, its last value is "
         "wrong.";
}

}  // namespace RGADI::Details
