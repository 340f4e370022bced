#include "RGADI_Digits.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

namespace RGADI::Details {

namespace {

constexpr int decimals = 16, largestQuickExponent = 99;
constexpr std::uint64_t leadingUnit = 10'000'000'000'000'000;
/// Three roundings to 64 bits move a number below 1e17 by less than this.
constexpr long double scalingError = 0.02L;
constexpr bool hasSpareBits = std::numeric_limits<long double>::digits >= 64;

/// 10^(decimals - exponent)
long double scaleFor(int exponent) {
  static const auto scales = [] {
    std::array<long double, 2 * largestQuickExponent + 1> all{};
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = std::pow(10.0L, decimals + largestQuickExponent - static_cast<int>(i));
    return all;
  }();
  return scales[exponent + largestQuickExponent];
}

/// With leading zeros, and two digits for each division.
void writeDigits(std::uint32_t number, int pairs, char* target) {
  for (std::ptrdiff_t i = 2 * pairs - 2; i >= 0; i -= 2, number /= 100) {
    target[i] = static_cast<char>('0' + number % 100 / 10);
    target[i + 1] = static_cast<char>('0' + number % 10);
  }
}

/// Null where the last digit is in doubt, or the number unusual.
char* writeByScaling(double value, char* next) {
  constexpr double digitsOfABit = 0.30102999566398120;
  if (!hasSpareBits || !std::isnormal(value)) return nullptr;
  int exponent = static_cast<int>(std::floor(std::ilogb(value) * digitsOfABit));
  if (std::abs(exponent) >= largestQuickExponent) return nullptr;
  if (std::abs(value) * scaleFor(exponent) >= 10 * leadingUnit) ++exponent;
  const long double scaled = std::abs(value) * scaleFor(exponent);
  const long long rounded = std::llrint(scaled);
  const auto digits = static_cast<std::uint64_t>(rounded);
  if (std::abs(scaled - rounded) > 0.5L - scalingError || digits <= leadingUnit ||
      digits >= 10 * leadingUnit)
    return nullptr;
  constexpr std::uint32_t half = 100'000'000;
  if (value < 0) *next++ = '-';
  *next++ = static_cast<char>('0' + digits / leadingUnit);
  *next++ = '.';
  writeDigits(digits / half % half, decimals / 4, next);
  writeDigits(digits % half, decimals / 4, next + decimals / 2);
  next += decimals;
  *next++ = 'e';
  *next++ = exponent < 0 ? '-' : '+';
  writeDigits(std::abs(exponent), 1, next);
  return next + 2;
}

}  // namespace

char* writeSeventeenDigits(double value, char* target) {
  char* const end = writeByScaling(value, target);
  return end != nullptr ? end
                        : std::to_chars(target, target + longestNumber, value,
                                        std::chars_format::scientific, decimals)
                              .ptr;
}

}  // namespace RGADI::Details
