#pragma once

#include "RGADI_ByteStream.hpp"

namespace RGADI::Details {

/// How a binary file stores a number.
struct NumberType {
  /// By NumPy's name for it, such as f8 or u2. Its size is 0 if the name is not known.
  static NumberType named(std::string_view name, bool bigEndian);

  double (*decode)(const char* bytes) = nullptr;
  long long size = 0;
  bool swapped = false;
};

/// The numbers of one type that a stream starts with.
class BinaryNumbers {
 public:
  BinaryNumbers(ByteStream bytes, NumberType type, long long count)
      : bytes_(std::move(bytes)), type_(type), count_(count) {}

  const std::string& name() const { return bytes_.name; }
  long long count() const { return count_; }

  double next();
  long long nextWhole(long long low, long long high);

 protected:
  ByteStream bytes_;
  NumberType type_;
  long long count_, fetched_ = 0;

 private:
  std::string piece_;
  std::size_t used_ = 0;
};

}  // namespace RGADI::Details
