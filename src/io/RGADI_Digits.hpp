#pragma once

#include <cstddef>

namespace RGADI::Details {

constexpr std::size_t longestNumber = 24;

/// Writes what printf's "%.16e" does, in a fraction of its time. Returns the end.
char* writeSeventeenDigits(double value, char* target);

}  // namespace RGADI::Details
