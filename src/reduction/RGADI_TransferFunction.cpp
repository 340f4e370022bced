#include "RGADI_TransferFunction.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// The samples reach a decade beyond the poles.
constexpr double beyondThePoles = 10;
/// Errors far below any bound are still plotted right.
constexpr double sampleTolerance = 1e-12;
/// The error peaks at low frequencies, so the smallest shifts tell most.
constexpr std::size_t testedShifts = 3;
/// With one value dropped the bound is attained, up to the accuracy of the Gramians.
constexpr double boundSlack = 1.001, gainSlack = 1e-10;

Matrix imported(const Teuchos::SerialDenseMatrix<int, double>& a) {
  Matrix copy(a.numRows(), a.numCols());
  for (int j = 0; j < a.numCols(); ++j)
    for (int i = 0; i < a.numRows(); ++i) copy(i, j) = a(i, j);
  return copy;
}

std::vector<double> frequenciesFor(const Matrix& A, int samples) {
  double low = std::numeric_limits<double>::max(), high = 0;
  for (const Complex pole : eigen(A, false).values) {
    high = std::max(high, beyondThePoles * std::abs(pole));
    low = std::min(low, 1 / beyondThePoles * std::abs(pole));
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
      transposeTimes(operands.CTranspose, solves.solve(s, operands.B, false, sampleTolerance))
          .resized(C.rows(), 2 * m);
  const Lu shifted(realForm(A - s.real() * identity, -s.imag() * identity));
  const Matrix D = operands.D.resized(C.rows(), m), feedthrough = realForm(D, 0 * D);
  return {realForm(parts.columnRange(0, m), parts.columnRange(m, m)) - feedthrough,
          realForm(C, 0 * C) * shifted.solve(realForm(B, 0 * B)) - feedthrough};
}

}  // namespace

bool keepsBound(const Operands& operands, ShiftedSolves& solves, const ReducedSystem& reduced) {
  std::vector<Complex> shifts = solves.cachedShifts();
  std::sort(shifts.begin(), shifts.end(),
            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  shifts.resize(std::min<std::size_t>(shifts.size(), testedShifts));
  shifts.emplace_back(0);
  try {
    return reduced.order > 0 && std::all_of(shifts.begin(), shifts.end(), [&](Complex s) {
             const auto [full, small] = valuesAt(s, operands, solves, reduced);
             return norm2(full - small) <=
                    boundSlack * reduced.errorBound + gainSlack * norm2(full);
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
