#pragma once

#include "FileTesting.hpp"
#include "PreciseAnswers.hpp"

/// Solves the plant at a place, and checks that the run converges and that each of its claims
/// holds.
#define TEST_RIGHT_ANSWER(...) RGADI::Testing::checkAnswer(out, success, __VA_ARGS__)
/// Reduces the plant at a place, and checks that the bound holds and is of use.
#define TEST_RIGHT_REDUCTION(...) RGADI::Testing::checkReduction(out, success, __VA_ARGS__)

namespace RGADI::Testing {

inline DenseSystem plant(const Matrix& A, const Matrix& B, const Matrix& C) {
  DenseSystem system;
  system.A = A;
  system.B = B;
  system.C = C;
  return system;
}

inline Matrix ones(int rows, int columns) {
  Matrix a(rows, columns);
  std::fill(a.values().begin(), a.values().end(), 1);
  return a;
}

inline Matrix unitVector(int order, int index) {
  return Matrix::identity(order).columnRange(index, 1);
}

/// First-order lags in series, with the sum of their states as the output.
inline DenseSystem lagsInSeries(const std::vector<double>& rates) {
  const int n = static_cast<int>(rates.size());
  return plant(Matrix::diagonal(rates) * banded(n, {1, -1, 0}), unitVector(n, 0), ones(1, n));
}

inline Matrix resonance(double frequency, double decay) {
  return rowsOf({{-decay, frequency}, {-frequency, -decay}});
}

inline Errors checkAnswer(Teuchos::FancyOStream& out, bool& success, Place place, Equation equation,
                          const DenseSystem& own, const Units& units,
                          const Settings& settings = {}) {
  const Outcome outcome = solveAt(place, equation, units.of(own), settings);
  const Report& report = outcome.report;
  TEST_EQUALITY(outcome.status() + report.message, "converged");
  if (place != Place::Alone) TEST_INEQUALITY(report.extraction, "projection onto the whole space");
  const Errors errors = errorsOf(own, units, place, outcome);
  TEST_COMPARE(errors.abscissa, <, 0);
  if (report.limitedByRounding) {
    TEST_COMPARE(errors.given, <=, 1e-7);
  } else {
    TEST_COMPARE(errors.residual, <=, 2e-10);
  }
  return errors;
}

inline Errors checkAnswer(Teuchos::FancyOStream& out, bool& success, Place place, Equation equation,
                          const DenseSystem& plant) {
  return checkAnswer(out, success, place, equation, plant, Units::same(plant.order()));
}

/// Returns the bound.
inline double checkReduction(Teuchos::FancyOStream& out, bool& success, Place place,
                             const DenseSystem& plant, const Settings& settings = {}) {
  const ReductionOutcome outcome = reduceAt(place, plant, settings);
  TEST_EQUALITY(toString(outcome.report.status) + outcome.report.message, "converged");
  TEST_COMPARE(outcome.reduced.order, >, 0);
  if (outcome.reduced.order == 0) return 0;
  const ResponseError found = responseErrorOf(plant, outcome.system);
  const double bound = outcome.reduced.errorBound,
               gain = std::max(found.gain, place == Place::Beside ? 0.2 : 0.0);
  TEST_COMPARE(found.error, <=, 1.001 * bound + 1e-12 * gain);
  TEST_COMPARE(bound, <=, 1e-2 * gain);
  return bound;
}

}  // namespace RGADI::Testing
