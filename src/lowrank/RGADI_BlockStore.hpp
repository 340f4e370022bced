#pragma once

#include "RGADI_Block.hpp"

namespace RGADI::Details {

/// A tall matrix that grows by columns. It keeps them in panels, so that it never moves them and
/// its products run at the speed of dgemm.
class BlockStore {
 public:
  int columns() const { return columns_; }
  void append(const Block& x);
  /// Views that hold the columns from `first` on, in order.
  std::vector<Block> panels(int first = 0) const;
  /// The first c.rows() columns times c.
  Block operator*(const Matrix& c) const;
  /// A copy of the first columns in one block.
  Block leading(int count) const;

 private:
  std::vector<Block> panels_;
  int columns_ = 0;
};

}  // namespace RGADI::Details
