#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

/// The iterations themselves, where a small system would otherwise end in a dense solve.
const std::vector<Settings> methods{
    {},
    {{"Method", "RADI"}, {"Galerkin Projection", "Never"}},
    {{"Method", "Newton R-GADI"}},
    {{"Method", "Newton R-GADI"}, {"Galerkin Projection", "Never"}}};

/// A stable grid beside the given modes. B reaches them and C sees them, unless told otherwise.
DenseSystem withModes(int side, const Matrix& modes, bool seen = true, bool reached = true) {
  DenseSystem system = withRandomPorts(blockDiagonal(modes, gridSystem(side, 0.5).A), 2, 2);
  const int k = modes.rows(), n = system.order();
  if (!seen) system.C.setBlock(0, 0, Matrix(2, k));
  if (!reached) system.B.setBlock(0, 0, Matrix(k, 2));
  // Other coordinates hide the structure.
  Matrix T = Matrix::identity(n);
  for (int i = 0; i < k; ++i) T(i, n - 1 - i) = T(k + i, i) = 0.5;
  system.A = T * system.A * inverse(T);
  system.B = T * system.B;
  system.C = system.C * inverse(T);
  return system;
}

const Matrix unstableModes = rowsOf({{3, 0, 0}, {0, 1, 6}, {0, -6, 1}});

TEUCHOS_UNIT_TEST(Riccati, NonsymmetricMassAndFullWeights) {
  DenseSystem system = gridSystemWithMass(10, 2);
  system.Q = rowsOf({{20, 10}, {10, 30}});
  system.R = rowsOf({{0.2, -0.1}, {-0.1, 0.1}});
  for (const Settings& method : methods)
    TEST_MATCHES(system, solve(Equation::Riccati, system, method));
}

TEUCHOS_UNIT_TEST(Riccati, AChangingFeedbackNeedsNoSolvesOfItsOwn) {
  constexpr int inputs = 5, outputs = 2;
  const DenseSystem grid = gridSystemWithMass(10, 2);
  DenseSystem system = withRandomPorts(grid.A, inputs, outputs);
  system.E = grid.E;
  system.R = 1e-2 * Matrix::identity(inputs);
  const Outcome outcome = solve(Equation::Riccati, system,
                                {{"Method", "RADI"},
                                 {"Shifts/Values", "{40, 400}"},
                                 {"Check Stability", "Never"},
                                 {"Shifted Solver/Type", "Multifrontal"}});
  TEST_EQUALITY(outcome.status(), "converged");
  TEST_COMPARE(relativeError(outcome.X, referenceSolution(system)), <=, 1e-7);
  TEST_COMPARE(outcome.report.iterations, >=, 4 * inputs);
  TEST_COMPARE(outcome.report.solvedColumns, <=, (outputs + 1) * outcome.report.iterations);
}

TEUCHOS_UNIT_TEST(Riccati, SingularQ) {
  DenseSystem system = gridSystem(10, 1);
  system.Q = rowsOf({{1, 2}, {2, 4}});
  for (const Settings& method : methods)
    TEST_MATCHES(system, solve(Equation::Riccati, system, method));
}

TEUCHOS_UNIT_TEST(Riccati, CheapControlTakesFewNewtonSteps) {
  DenseSystem system = gridSystem(10, 1);
  system.R = 1e-6 * Matrix::identity(2);
  for (const Settings& method : methods)
    TEST_MATCHES(system, solve(Equation::Riccati, system, method));
  const int searched = solve(Equation::Riccati, system, methods[3]).report.iterations;
  const int plain =
      solve(Equation::Riccati, system, methods[3] + Settings{{"Inexact Newton", "Never"}})
          .report.iterations;
  TEST_COMPARE(searched, <=, 10);
  TEST_COMPARE(searched, <, plain);
}

TEUCHOS_UNIT_TEST(Riccati, ProjectionEndsBothMethods) {
  DenseSystem system = gridSystem(20, 0);
  system.R = 1e-2 * Matrix::identity(2);
  for (const char* method : {"RADI", "Newton R-GADI"}) {
    const Outcome outcome = solve(
        Equation::Riccati, system,
        {{"Method", method}, {"Shifts/Values", "{100, 1000}"}, {"Galerkin Projection", "Always"}});
    TEST_SOLVES(system, outcome);
    TEST_EQUALITY(outcome.report.extraction, "Galerkin projection");
  }
}

TEUCHOS_UNIT_TEST(Riccati, NewtonStepsShareTheirFactorizations) {
  const Outcome outcome = solve(Equation::Riccati, gridSystem(10, 0),
                                {{"Method", "Newton R-GADI"}, {"Shifts/Values", "{40, 400}"}});
  TEST_COMPARE(outcome.report.iterations, >, 1);
  TEST_EQUALITY(outcome.report.factorizations, 2);
}

TEUCHOS_UNIT_TEST(Riccati, StopsOnTheChangeOfTheFeedback) {
  const DenseSystem system = gridSystem(8, 1);
  for (const char* method : {"Auto", "Newton ADI", "Newton GADI"})
    TEST_MATCHES(system, solve(Equation::Riccati, system,
                               {{"Method", method}, {"Stopping Criterion", "Feedback Change"}}));
}

TEUCHOS_UNIT_TEST(Riccati, UnstablePlantWithAndWithoutAnInitialFeedback) {
  DenseSystem system = withModes(8, unstableModes), other = system;
  other.R = 10 * Matrix::identity(2);
  for (const Matrix& start : {Matrix(), feedbackOf(other, referenceSolution(other))}) {
    system.initialFeedback = start;
    for (const Settings& method : methods)
      TEST_MATCHES(system, solve(Equation::Riccati, system, method));
    for (const char* method : {"Newton ADI", "Newton GADI"}) {
      const Outcome outcome = solve(Equation::Riccati, system, {{"Method", method}});
      TEST_MATCHES(system, outcome);
      TEST_EQUALITY(outcome.warnings(), "");
    }
  }
}

TEUCHOS_UNIT_TEST(Riccati, AnInitialFeedbackThatDoesNotStabilizeIsCorrected) {
  DenseSystem system = withModes(8, unstableModes);
  system.initialFeedback = 1e-3 * system.B.transposed();
  const Outcome outcome = solve(Equation::Riccati, system, methods[3]);
  TEST_MATCHES(system, outcome);
  TEST_CONTAINS(outcome.warnings(), "does not stabilize");
}

// Side 18 is too large for the dense check of the loop, so the random probe must find the modes.
TEUCHOS_UNIT_TEST(Riccati, UnstableModesThatCDoesNotSeeAreStabilized) {
  for (const int side : {7, 18}) {
    const DenseSystem system = withModes(side, unstableModes, false);
    for (const Settings& method : {methods[0], methods[3]})
      TEST_SOLVES(system, solve(Equation::Riccati, system, method));
  }
}

TEUCHOS_UNIT_TEST(Riccati, WithoutTheCheckTheReportSaysSo) {
  const Outcome outcome =
      solve(Equation::Riccati, gridSystem(6, 0), {{"Check Stability", "Never"}});
  TEST_EQUALITY(toString(outcome.report.closedLoop), "not checked");
}

TEUCHOS_UNIT_TEST(Riccati, AnIntegratorThatCSeesIsStabilized) {
  for (const Matrix& modes : {Matrix(1, 1), rowsOf({{0, 1}, {0, 0}}), rowsOf({{0, 2}, {-2, 0}})}) {
    const DenseSystem system = withModes(8, modes);
    for (const Settings& method : methods)
      TEST_MATCHES(system, solve(Equation::Riccati, system, method));
  }
}

TEUCHOS_UNIT_TEST(Riccati, AMarginalModeThatCDoesNotSeeIsNoSuccess) {
  for (const int side : {4, 18})
    for (const Matrix& modes : {Matrix(1, 1), rowsOf({{0, 2}, {-2, 0}})}) {
      const Outcome outcome = solve(Equation::Riccati, withModes(side, modes, false));
      TEST_EQUALITY(outcome.status(), "unstable");
      TEST_CONTAINS(outcome.report.message, "no stabilizing solution");
    }
}

TEUCHOS_UNIT_TEST(Riccati, AModeThatBCannotReachIsNotStabilizable) {
  for (const int side : {4, 18})
    for (const bool seen : {true, false})
      for (const char* method : {"Auto", "Newton R-GADI", "Newton GADI"}) {
        const Outcome outcome = solve(
            Equation::Riccati, withModes(side, rowsOf({{3}}), seen, false), {{"Method", method}});
        TEST_EQUALITY(outcome.status(), "not stabilizable");
        TEST_CONTAINS(outcome.report.message, "eigenvalue 3 ");
      }
}

TEUCHOS_UNIT_TEST(Riccati, AWeakInputReachesAModeBesideAStrongOne) {
  DenseSystem system = withRandomPorts(blockDiagonal(rowsOf({{5}}), gridSystem(8, 0).A), 2, 1);
  system.B = system.B.scaledColumns({1e6, 0});
  system.B.setBlock(0, 0, rowsOf({{0, 1e-4}}));
  for (const Settings& method : methods)
    TEST_COMPARE(abscissa(system, solve(Equation::Riccati, system, method).K), <, 0);
}

// The norm of this A is 1e6 times its spectral radius.
TEUCHOS_UNIT_TEST(Riccati, AFastMechanicalSystemIsNotTakenForUnstable) {
  DenseSystem system = withRandomPorts(Matrix(320, 320), 1, 1);
  for (int i = 0; i < 320; i += 2) {
    const double frequency = 10 * std::pow(3e5, i / 318.0);
    system.A.setBlock(i, i, rowsOf({{0, 1}, {-frequency * frequency, -0.6 * frequency}}));
    system.B(i, 0) = system.C(0, i + 1) = 0;
  }
  for (const Equation equation : {Equation::Lyapunov, Equation::Riccati})
    TEST_EQUALITY(solve(equation, system, {{"Convergence Tolerance", "1e-8"}}).status(),
                  "converged");
}

TEUCHOS_UNIT_TEST(Riccati, ZeroBOrZeroC) {
  DenseSystem noInput = gridSystem(8, 1), noOutput = noInput,
              unstable = withModes(6, unstableModes);
  noInput.B *= 0;
  noOutput.C *= 0;
  unstable.C *= 0;
  TEST_SOLVES(noInput,
              solve(Equation::Riccati, noInput, {{"Stopping Criterion", "Feedback Change"}}));
  for (const Settings& method : methods) {
    TEST_SOLVES(noInput, solve(Equation::Riccati, noInput, method));
    TEST_EQUALITY(frobeniusNorm(solve(Equation::Riccati, noOutput, method).X), 0);
    TEST_SOLVES(unstable, solve(Equation::Riccati, unstable, method));
  }
}

TEUCHOS_UNIT_TEST(Riccati, FeedbackOnlyKeepsNoFactor) {
  for (const DenseSystem& system : {gridSystemWithMass(9, 1), withModes(7, unstableModes, false)})
    for (const char* method : {"Auto", "Newton R-GADI"}) {
      const Outcome outcome =
          solve(Equation::Riccati, system, {{"Method", method}, {"Feedback Only", "true"}});
      TEST_EQUALITY(outcome.status(), "converged");
      TEST_ASSERT(outcome.Z.empty() && outcome.report.residualFromRecurrence);
      TEST_COMPARE(relativeError(outcome.K, feedbackOf(system, referenceSolution(system))), <=,
                   1e-7);
    }
}

}  // namespace
