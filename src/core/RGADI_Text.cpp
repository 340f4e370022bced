#include "RGADI_Text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace RGADI::Details {
namespace {

bool isDigit(char c) { return c >= '0' && c <= '9'; }

std::string_view withoutPlus(std::string_view word) {
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
  return word;
}

/// Fortran writes 1.0D+02, and drops the letter before an exponent of three digits: 1.0-100.
std::string withCExponent(std::string_view word) {
  std::string result = lowerCase(word);
  std::replace(result.begin(), result.end(), 'd', 'e');
  const std::size_t sign = result.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == result.size() && result.find('.') < sign &&
      isDigit(result[sign - 1])) {
    result.insert(sign, 1, 'e');
  }
  return result;
}

std::optional<double> parseUnusualDouble(std::string_view word) {
  // With so few digits, only the exponent can carry a number out of range.
  constexpr std::size_t longestWord = 200;
  if (word.size() > longestWord) return std::nullopt;
  const std::string plain = withCExponent(word);
  const char* end = plain.data() + plain.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (stop != end) return std::nullopt;
  if (error == std::errc() && std::isfinite(value)) return value;
  const bool underflow =
      error == std::errc::result_out_of_range && plain.find("e-") != std::string::npos;
  return underflow ? std::optional(0.0) : std::nullopt;
}

}  // namespace

std::optional<double> parseDouble(std::string_view word) {
  word = withoutPlus(word);
  const char* end = word.data() + word.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(word.data(), end, value);
  if (error == std::errc() && stop == end && std::isfinite(value)) return value;
  return parseUnusualDouble(word);
}

std::optional<long long> parseInteger(std::string_view word) {
  const std::string_view digits = withoutPlus(word);
  const char* end = digits.data() + digits.size();
  long long value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error == std::errc() && stop == end) return value;
  constexpr double largestExactInteger = 9e15;
  const auto real = parseDouble(word);
  if (!real || std::abs(*real) > largestExactInteger || *real != std::floor(*real)) {
    return std::nullopt;
  }
  return static_cast<long long>(*real);
}

std::optional<bool> parseBool(std::string_view word) {
  const std::string lower = lowerCase(word);
  if (lower == "true" || lower == "yes" || lower == "on" || lower == "1") return true;
  if (lower == "false" || lower == "no" || lower == "off" || lower == "0") return false;
  return std::nullopt;
}

std::vector<std::string> splitArray(std::string_view array) {
  array = trimmed(array);
  if (array.size() >= 2 && ((array.front() == '{' && array.back() == '}') ||
                            (array.front() == '[' && array.back() == ']'))) {
    array = trimmed(array.substr(1, array.size() - 2));
  }
  std::vector<std::string> items;
  if (array.empty()) return items;
  for (std::size_t start = 0; start <= array.size();) {
    const std::size_t comma = std::min(array.find(',', start), array.size());
    items.emplace_back(trimmed(array.substr(start, comma - start)));
    start = comma + 1;
  }
  return items;
}

std::string exactText(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

std::string lowerCase(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view word) {
  const std::size_t first = word.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return word.substr(0, 0);
  return word.substr(first, word.find_last_not_of(" \t\r\n") - first + 1);
}

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) result += separator;
    result += words[i];
  }
  return result;
}

std::size_t editDistance(std::string_view first, std::string_view second) {
  const std::string a = lowerCase(first), b = lowerCase(second);
  std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), current(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) previous[j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      current[j] = std::min({previous[j] + 1, current[j - 1] + 1, previous[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
    older.swap(previous);
    previous.swap(current);
  }
  return previous[b.size()];
}

}  // namespace RGADI::Details
