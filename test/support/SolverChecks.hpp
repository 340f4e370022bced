#pragma once

#include "FileTesting.hpp"
#include "Solving.hpp"

/// Checks a converged outcome against the dense equation: its residual, its feedback and its loop.
#define TEST_SOLVES(system, outcome) RGADI::Testing::checkSolves(system, outcome, out, success)
/// The same, and against the reference solution.
#define TEST_MATCHES(system, outcome) RGADI::Testing::checkMatches(system, outcome, out, success)

/// Checks that no phase of a report took a negative time, and that they make up the total.
#define TEST_PHASES_ADD_UP(report) RGADI::Testing::checkPhases((report).seconds, out, success)

namespace RGADI::Testing {

inline void checkPhases(const Seconds& seconds, Teuchos::FancyOStream& out, bool& success) {
  double sum = 0;
  for (const double phase : {seconds.analysis, seconds.factorization, seconds.solves, seconds.dense,
                             seconds.verification}) {
    TEST_COMPARE(phase, >=, 0);
    sum += phase;
  }
  TEST_FLOATING_EQUALITY(sum, seconds.total, 1e-6);
}

inline void checkSolves(const DenseSystem& given, const Outcome& outcome,
                        Teuchos::FancyOStream& out, bool& success) {
  const DenseSystem system = outcome.K.empty() ? given.withoutInputs() : given;
  TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
  const double residual = relativeResidual(system, outcome.X);
  TEST_COMPARE(residual, <=, 1e-10);
  TEST_COMPARE(std::abs(residual - outcome.report.residual), <=, 1e-11);
  TEST_COMPARE(outcome.Z.columns(), <=, system.order());
  TEST_EQUALITY(static_cast<int>(outcome.report.history.size()), outcome.report.iterations);
  if (outcome.K.empty()) return;
  TEST_COMPARE(relativeError(outcome.K, feedbackOf(system, outcome.X)), <=, 1e-9);
  TEST_COMPARE(abscissa(system, outcome.K), <, 0);
  TEST_EQUALITY(toString(outcome.report.closedLoop), "stable");
}

inline void checkMatches(const DenseSystem& given, const Outcome& outcome,
                         Teuchos::FancyOStream& out, bool& success) {
  checkSolves(given, outcome, out, success);
  const Matrix exact = referenceSolution(outcome.K.empty() ? given.withoutInputs() : given);
  TEST_COMPARE(relativeError(outcome.X, exact), <=, 1e-7);
}

}  // namespace RGADI::Testing
