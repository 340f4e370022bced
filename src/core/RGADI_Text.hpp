#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers and words as text. Nothing here depends on the locale, and nothing is read in part.
namespace RGADI::Details {

/// The finite number that the whole word spells, in C's or Fortran's decimal notation.
std::optional<double> parseDouble(std::string_view word);
/// The whole number that the word spells exactly: 1000, +1000, 1000.0 or 1e3.
std::optional<long long> parseInteger(std::string_view word);
/// true, yes, on or 1, and their opposites, in any letter case.
std::optional<bool> parseBool(std::string_view word);
/// The items of "{a, b}", "[a, b]" or "a, b".
std::vector<std::string> splitArray(std::string_view array);

/// The shortest text that reads back as the same number.
std::string exactText(double value);

std::string lowerCase(std::string_view word);
std::string_view trimmed(std::string_view word);
std::string joined(const std::vector<std::string>& words, const std::string& separator);
/// Insertions, deletions, changes and swaps of neighbours, whatever the letter case.
std::size_t editDistance(std::string_view first, std::string_view second);

}  // namespace RGADI::Details
