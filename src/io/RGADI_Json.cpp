#include "RGADI_Json.hpp"

#include <cmath>

#include "RGADI_Text.hpp"

namespace RGADI::Details {

std::string JsonObject::str() const {
  if (members_.empty()) return "{}";
  std::string result = "{";
  for (const char c : "\n" + joined(members_, ",\n")) {
    result += c;
    if (c == '\n') result += "  ";
  }
  return result + "\n}";
}

std::string JsonObject::rendered(double value) {
  return std::isfinite(value) ? exactText(value) : "null";
}

std::string JsonObject::rendered(std::complex<double> value) {
  return rendered(std::vector{value.real(), value.imag()});
}

}  // namespace RGADI::Details
