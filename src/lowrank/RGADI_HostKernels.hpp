#pragma once

#include "RGADI_Block.hpp"

// Products with tall blocks whose rows are in host memory, shared among Kokkos's threads.
namespace RGADI::Details {

/// y = x c + beta y
void addProductOnHost(int rows, const HostRows<const double>& x, const Matrix& c, double beta,
                      const HostRows<double>& y);

/// y = x c, for an x whose columns lie anywhere.
void setProductOnHost(int rows, const std::vector<const double*>& columns, const Matrix& c,
                      const HostRows<double>& y);

/// product += x^T y
void innerProductOnHost(int rows, const HostRows<const double>& x, const HostRows<const double>& y,
                        Matrix& product);

}  // namespace RGADI::Details
