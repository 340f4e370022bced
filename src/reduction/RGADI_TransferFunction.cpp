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

/// -G(s) and -G_r(s) in real form, which has the singular values of the complex one.
std::pair<Matrix, Matrix> valuesAt(Complex s, const Operands& operands, ShiftedSolves& solves,
                                   const ReducedSystem& reduced) {
  const Matrix A = imported(reduced.A), B = imported(reduced.B), C = imported(reduced.C);
  const Matrix identity = Matrix::identity(A.rows());
  const int m = B.columns();
  const Matrix parts =
      transposeTimes(operands.CTranspose, solves.solve(s, operands.B, false, 1e-12))
          .resized(C.rows(), 2 * m);
  const Lu shifted(realForm(A - s.real() * identity, -s.imag() * identity));
  return {realForm(parts.columnRange(0, m), parts.columnRange(m, m)),
          realForm(C, 0 * C) * shifted.solve(realForm(B, 0 * B))};
}

}  // namespace

bool keepsBound(const Operands& operands, ShiftedSolves& solves, const ReducedSystem& reduced) {
  std::vector<Complex> shifts = solves.cachedShifts();
  std::sort(shifts.begin(), shifts.end(),
            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  shifts.resize(std::min<std::size_t>(shifts.size(), 3));
  try {
    return reduced.order > 0 && std::all_of(shifts.begin(), shifts.end(), [&](Complex s) {
             const auto [full, small] = valuesAt(s, operands, solves, reduced);
             // With one value dropped the bound is attained.
             return norm2(full - small) <= 1.001 * reduced.errorBound + 1e-10 * norm2(full);
           });
  } catch (const Breakdown&) {
    return false;
  }
}

FrequencyResponse compareResponses(Observer& observer, const Operands& operands,
                                   ShiftedSolves& solves, const ReducedSystem& reduced,
                                   int samples) {
  FrequencyResponse response;
  try {
    for (const double frequency : frequenciesFor(imported(reduced.A), samples)) {
      if (observer.stopRequested()) break;
      const Complex s(0, frequency);
      const auto [full, small] = valuesAt(s, operands, solves, reduced);
      solves.forget(s);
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
