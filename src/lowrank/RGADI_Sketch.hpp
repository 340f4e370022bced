#pragma once

#include "RGADI_Block.hpp"

namespace RGADI::Details {

/// A random map S from n rows to far fewer, under which the vectors of any one subspace keep their
/// lengths to about sqrt(dimension / rows). S x thus stands in for x wherever a few per cent do.
/// Since S is linear, whatever cancels among such vectors cancels among their sketches too.
///
/// Each row goes with a random sign to one row in each of four bands (Kane and Nelson).
class Sketch {
 public:
  /// S is the identity if there are not many more rows than this.
  Sketch(const Layout& layout, int rows);

  bool isExact() const { return exact_; }
  int rows() const { return rows_; }
  /// Collective.
  Matrix of(const Block& x) const;
  /// From S x, a sketch of x with no less than about this many rows, for a smaller subspace.
  Matrix coarsened(const Matrix& sketch, int rows) const;

 private:
  bool exact_;
  int rows_;
};

}  // namespace RGADI::Details
