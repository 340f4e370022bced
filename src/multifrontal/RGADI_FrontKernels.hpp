#pragma once

#include <vector>

#include "RGADI_Lanes.hpp"

// The BLAS and LAPACK calls on a front, for both scalars whether or not Teuchos has complex ones.
namespace RGADI::Details::Frontal {

/// C -= A B^T, where C is rows by columns and B is contiguous.
void subtractProduct(int rows, int columns, int depth, const double* a, int aStride,
                     const double* b, double* c, int cStride);
void subtractProduct(int rows, int columns, int depth, const Complex* a, int aStride,
                     const Complex* b, Complex* c, int cStride);

/// The row that partial pivoting exchanges with each row of a square matrix, in turn.
std::vector<int> partialPivots(int order, std::vector<double> matrix);
std::vector<int> partialPivots(int order, std::vector<Complex> matrix);

}  // namespace RGADI::Details::Frontal
