#include "RGADI_FrontKernels.hpp"

#include <Teuchos_BLAS_wrappers.hpp>
#include <Teuchos_LAPACK_wrappers.hpp>

#ifndef HAVE_TEUCHOS_COMPLEX
extern "C" {
void F77_BLAS_MANGLE(zgemm, ZGEMM)(const char*, const char*, const int*, const int*, const int*,
                                   const std::complex<double>*, const std::complex<double>*,
                                   const int*, const std::complex<double>*, const int*,
                                   const std::complex<double>*, std::complex<double>*, const int*);
void F77_BLAS_MANGLE(zgetrf, ZGETRF)(const int*, const int*, std::complex<double>*, const int*,
                                     int*, int*);
}
#endif

namespace RGADI::Details::Frontal {
namespace {

template <class Scalar, class Getrf>
std::vector<int> pivotsFrom(Getrf getrf, int order, Scalar* matrix) {
  std::vector<int> pivots(order);
  int firstZeroPivot = 0;
  getrf(&order, &order, matrix, &order, pivots.data(), &firstZeroPivot);
  for (int& row : pivots) --row;
  return pivots;
}

}  // namespace

void subtractProduct(int rows, int columns, int depth, const double* a, int aStride,
                     const double* b, double* c, int cStride) {
  const double minusOne = -1, one = 1;
  DGEMM_F77("N", "T", &rows, &columns, &depth, &minusOne, a, &aStride, b, &columns, &one, c,
            &cStride);
}

void subtractProduct(int rows, int columns, int depth, const Complex* a, int aStride,
                     const Complex* b, Complex* c, int cStride) {
  const Complex minusOne = -1, one = 1;
  const auto zgemm = F77_BLAS_MANGLE(zgemm, ZGEMM);
  zgemm("N", "T", &rows, &columns, &depth, &minusOne, a, &aStride, b, &columns, &one, c, &cStride);
}

std::vector<int> partialPivots(int order, std::vector<double> matrix) {
  return pivotsFrom(DGETRF_F77, order, matrix.data());
}

std::vector<int> partialPivots(int order, std::vector<Complex> matrix) {
  return pivotsFrom(F77_BLAS_MANGLE(zgetrf, ZGETRF), order, matrix.data());
}

}  // namespace RGADI::Details::Frontal
