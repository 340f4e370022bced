#pragma once

#include <vector>

#include "RGADI_BinaryNumbers.hpp"

namespace RGADI::Details {

/// The numbers of an array in NumPy's .npy format, in the order of the file.
class NumpyValues : public BinaryNumbers {
 public:
  explicit NumpyValues(ByteStream bytes);

  /// None for a single number.
  const std::vector<long long>& sizes() const { return sizes_; }
  bool byColumns() const { return byColumns_; }

  /// Reads to the end of the stream, where a checksum is tested.
  void finish();

 private:
  void requireIntact(bool condition) const;
  std::string readHeader();
  void readType(std::string_view description);
  void readSizes(std::string_view tuple);

  std::vector<long long> sizes_;
  bool byColumns_ = false;
};

}  // namespace RGADI::Details
