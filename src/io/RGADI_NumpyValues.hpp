#pragma once

#include <vector>

#include "RGADI_ByteStream.hpp"

namespace RGADI::Details {

/// The numbers of an array in NumPy's .npy format, in the order of the file.
class NumpyValues {
 public:
  using Decoder = double (*)(const char*);

  explicit NumpyValues(ByteStream bytes);

  const std::string& name() const { return bytes_.name; }
  /// None for a single number.
  const std::vector<long long>& sizes() const { return sizes_; }
  long long count() const { return count_; }
  bool byColumns() const { return byColumns_; }

  double next();
  long long nextWhole(long long low, long long high);
  /// Reads to the end of the stream, where a checksum is tested.
  void finish();

 private:
  void requireIntact(bool condition) const;
  std::string readHeader();
  void readType(std::string_view description);
  void readSizes(std::string_view tuple);

  ByteStream bytes_;
  std::vector<long long> sizes_;
  long long count_ = 0, fetched_ = 0;
  Decoder decode_ = nullptr;
  std::size_t itemSize_ = 0, used_ = 0;
  bool swapped_ = false, byColumns_ = false;
  std::string piece_;
};

}  // namespace RGADI::Details
