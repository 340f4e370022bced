#include "RGADI_TransferFunction.hpp"

#include <algorithm>

#include "RGADI_DenseEquations.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// The samples reach a decade beyond the poles.
constexpr double beyondThePoles = 10;
/// Errors far below any bound are still plotted right.
constexpr double sampleTolerance = 1e-12;
/// The error peaks at low frequencies, so the smallest shifts tell most.
constexpr std::size_t testedShifts = 3;
/// A mode whose frequency is this many times its decay rate has a peak of its own.
constexpr double resonantQuality = 4;
/// A sample within this fraction of the decay rate sees nearly all of the peak.
constexpr double nearThePeak = 0.5;
/// A value below this many machine epsilons of its terms has no digits.
constexpr double zeroInEpsilons = 1000;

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

// Values are -G(s) in real form, which has the singular values of the complex one.

/// From x = (A - s E)^-1 B.
Matrix valueFrom(const Operands& operands, const Block& x) {
  const int p = operands.CTranspose.columns(), m = operands.B.columns();
  const Matrix parts = transposeTimes(operands.CTranspose, x).resized(p, 2 * m);
  return realForm(parts.columnRange(0, m), parts.columnRange(m, m));
}

/// After one Schur form, a value costs the square of the order.
class SmallTransferFunction {
 public:
  explicit SmallTransferFunction(const SmallSystem& system) : system_(system), solver_(system.A) {}

  Matrix at(Complex s) const {
    const int m = system_.B.columns();
    Matrix real(system_.C.rows(), m), imaginary = real;
    const Matrix S = realForm(Matrix::diagonal({s.real()}), Matrix::diagonal({s.imag()}));
    for (int j = 0; j < m && system_.order() > 0; ++j) {
      const Matrix b = system_.B.columnRange(j, 1).resized(system_.order(), 2);
      Matrix x = solver_.solveShifted(S, b);
      // The Schur form errs by the rounding of the fastest mode, which refinement takes out.
      x += solver_.solveShifted(S, b - system_.A * x + x * S);
      const Matrix y = system_.C * x;
      real.setBlock(0, j, y.columnRange(0, 1));
      imaginary.setBlock(0, j, y.columnRange(1, 1));
    }
    return realForm(real, imaginary);
  }

 private:
  const SmallSystem& system_;
  LyapunovSolver solver_;
};

}  // namespace

TransferSamples::TransferSamples(const Operands& operands, ShiftedSolves& solves)
    : operands_(operands), solves_(solves) {
  std::vector<Complex> shifts = solves.cachedShifts();
  std::sort(shifts.begin(), shifts.end(),
            [](Complex a, Complex b) { return std::abs(a) < std::abs(b); });
  shifts.resize(std::min(shifts.size(), testedShifts));
  if (shifts.empty()) shifts.emplace_back(solves.typicalScale());
  for (const Complex shift : shifts) add(shift);
  add(0);
}

void TransferSamples::add(Complex point) try {
  const Block x = solves_.solve(point, operands_.B, false, sampleTolerance);
  // No iteration has a use for a shift on the axis.
  if (point.real() == 0) solves_.forget(point);
  const Matrix value = valueFrom(operands_, x);
  const double terms = norm2(transposeTimes(magnitudesOf(operands_.CTranspose), magnitudesOf(x)));
  samples_.push_back(
      {point, value, norm2(value) <= zeroInEpsilons * x.storage().epsilon() * terms});
} catch (const Breakdown& breakdown) {
  failure_ = breakdown.what();
}

bool TransferSamples::addResonances(const std::vector<Complex>& eigenvalues, Observer& observer) {
  for (const Complex eigenvalue : eigenvalues) {
    const double decay = std::abs(eigenvalue.real());
    const Complex peak(0, eigenvalue.imag());
    const auto covers = [&](const Sample& sample) {
      return std::abs(sample.point - peak) <= nearThePeak * decay;
    };
    if (peak.imag() <= resonantQuality * decay ||
        std::any_of(samples_.begin(), samples_.end(), covers))
      continue;
    if (observer.stopRequested()) return false;
    // An iterative solver that fails at one peak would spend as long on each of the others.
    if (failure_.empty() || solves_.backend().isDirect()) add(peak);
  }
  return true;
}

double TransferSamples::largestError(const SmallSystem& small) const {
  const SmallTransferFunction function(small);
  double largest = 0;
  for (const Sample& sample : samples_)
    largest = std::max(largest, norm2(sample.value - function.at(sample.point)));
  return largest;
}

bool TransferSamples::areZero() const {
  return failure_.empty() && std::all_of(samples_.begin(), samples_.end(),
                                         [](const Sample& sample) { return sample.isZero; });
}

FrequencyResponse compareResponses(Observer& observer, const Operands& operands,
                                   ShiftedSolves& solves, const SmallSystem& reduced, int samples) {
  const SmallTransferFunction function(reduced);
  const Matrix D = operands.D.resized(reduced.C.rows(), reduced.B.columns()),
               feedthrough = realForm(D, 0 * D);
  FrequencyResponse response;
  try {
    for (const double frequency : frequenciesFor(reduced.A, samples)) {
      if (observer.stopRequested()) break;
      const Complex s(0, frequency);
      const Matrix full = valueFrom(operands, solves.solve(s, operands.B, false, sampleTolerance)) -
                          feedthrough,
                   small = function.at(s) - feedthrough;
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
