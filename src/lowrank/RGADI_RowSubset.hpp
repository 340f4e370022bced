#pragma once

#include <vector>

#include "RGADI_Block.hpp"

namespace RGADI::Details {

/// Some of the rows of a block, which stay on their ranks.
class RowSubset {
 public:
  /// `rows` are local and ascend. The shapes are those of all rows, and of these.
  RowSubset(std::vector<int> rows, Block whole, Block part)
      : rows_(std::move(rows)), whole_(std::move(whole)), part_(std::move(part)) {}

  Block restricted(const Block& x) const;
  /// With zeros in the other rows.
  Block extended(const Block& x) const;

 private:
  std::vector<int> rows_;
  Block whole_, part_;
};

/// The local rows whose flag has this value.
std::vector<int> rowsWhere(const std::vector<char>& flags, bool value);

}  // namespace RGADI::Details
