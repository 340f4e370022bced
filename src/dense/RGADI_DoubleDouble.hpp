#pragma once

#include <cmath>

namespace RGADI::Details {

/// A number of about 32 digits, as the unevaluated sum of two doubles (Dekker).
struct DoubleDouble {
  DoubleDouble(double value = 0) : high(value) {}  // NOLINT(google-explicit-constructor)

  /// a + b without error.
  static DoubleDouble sumOf(double a, double b) {
    DoubleDouble sum(a + b);
    const double ofB = sum.high - a;
    sum.low = (a - (sum.high - ofB)) + (b - ofB);
    return sum;
  }

  double high, low = 0;
};

inline DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble sum = DoubleDouble::sumOf(a.high, b.high);
  return DoubleDouble::sumOf(sum.high, sum.low + a.low + b.low);
}

inline DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const double product = a.high * b.high;
  return DoubleDouble::sumOf(
      product, std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
}

inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + b * -1.0; }

inline DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.high / b.high;
  return DoubleDouble::sumOf(first, (a - b * first).high / b.high);
}

inline DoubleDouble squareRoot(DoubleDouble a) {
  const DoubleDouble first = std::sqrt(a.high);
  return first + (a - first * first).high / (2 * first.high);
}

}  // namespace RGADI::Details
