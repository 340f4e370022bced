#pragma once

#include "RGADI_Block.hpp"

namespace RGADI::Details {

// Products of a tall block with a few columns, on the rows [first, first + count). They read it
// once and in place, where dgemm would first copy it.

/// Beyond this many columns on both sides, dgemm is faster.
constexpr int narrowColumns = 8;

/// y = x c + beta y. The last columns of x come first, since they are mostly the short ones.
void addNarrowProduct(int first, int count, const HostRows<const double>& x, const Matrix& c,
                      double beta, const HostRows<double>& y);

/// product += x^T y
void addNarrowInnerProduct(int first, int count, const HostRows<const double>& x,
                           const HostRows<const double>& y, Matrix& product);

}  // namespace RGADI::Details
