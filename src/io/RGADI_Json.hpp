#pragma once

#include <complex>
#include <string>
#include <vector>

#include "RGADI_Escaping.hpp"

namespace RGADI::Details {

/// A JSON object that keeps its keys in order. A number that is not finite becomes null.
class JsonObject {
 public:
  template <class Value>
  JsonObject& add(const std::string& key, const Value& value) {
    members_.push_back(jsonString(key) + ": " + rendered(value));
    return *this;
  }

  std::string str() const;

 private:
  static std::string rendered(const std::string& value) { return jsonString(value); }
  static std::string rendered(const char* value) { return jsonString(value); }
  static std::string rendered(bool value) { return value ? "true" : "false"; }
  static std::string rendered(int value) { return std::to_string(value); }
  static std::string rendered(long long value) { return std::to_string(value); }
  static std::string rendered(double value);
  static std::string rendered(std::complex<double> value);
  static std::string rendered(const JsonObject& value) { return value.str(); }

  template <class Item>
  static std::string rendered(const std::vector<Item>& items) {
    std::string result;
    for (const Item& item : items) result.append(result.empty() ? "" : ", ").append(rendered(item));
    return "[" + result + "]";
  }

  std::vector<std::string> members_;
};

}  // namespace RGADI::Details
