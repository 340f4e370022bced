#include "RGADI_TransferFunction.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

Matrix imported(const Teuchos::SerialDenseMatrix<int, double>& a) {
  Matrix copy(a.numRows(), a.numCols());
  for (int j = 0; j < a.numCols(); ++j)
    for (int i = 0; i < a.numRows(); ++i) copy(i, j) = a(i, j);
  return copy;
}

std::vector<double> frequenciesFor(const Matrix& A, int samples) {
  double low = std::numeric_limits<double>::max(), high = 0;
  for (const Complex pole : eigen(A, false).values) {
    high = std::max(high, 10 * std::abs(pole));
    low = std::min(low, 0.1 * std::abs(pole));
  }
  low = std::max(low, 1e-16 * high);
  std::vector<double> frequencies(samples);
  for (int i = 0; i < samples; ++i)
    frequencies[i] = low * std::pow(high / low, samples > 1 ? 1.0 * i / (samples - 1) : 0.5);
  return frequencies;
}

}  // namespace

FrequencyResponse compareResponses(Observer& observer, const Operands& operands,
                                   ShiftedSolves& solves, const ReducedSystem& reduced,
                                   int samples) {
  const Matrix A = imported(reduced.A), B = imported(reduced.B), C = imported(reduced.C);
  const auto asComplex = [](const Matrix& a) { return realForm(a, 0 * a); };
  const int m = B.columns();
  FrequencyResponse response;
  try {
    for (const double frequency : frequenciesFor(A, samples)) {
      if (observer.stopRequested()) break;
      const Complex s(0, frequency);
      // Both are -G in real form, which has the singular values of G.
      const Matrix parts =
          transposeTimes(operands.CTranspose, solves.solve(s, operands.B, false, 1e-11));
      solves.forget(s);
      const Matrix full = realForm(parts.columnRange(0, m), parts.columnRange(m, m));
      const Matrix small =
          asComplex(C) *
          Lu(realForm(A, -frequency * Matrix::identity(A.rows()))).solve(asComplex(B));
      response.frequencies.push_back(frequency);
      response.full.push_back(norm2(full));
      response.reduced.push_back(norm2(small));
      response.error.push_back(norm2(full - small));
    }
  } catch (const Breakdown& failure) {
    observer.warn(text("The frequency response ends early: ", failure.what(), "."));
  }
  return response;
}

}  // namespace RGADI::Details
