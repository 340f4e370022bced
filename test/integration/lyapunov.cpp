#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

Setup controllability() {
  Setup setup;
  setup.controllability = true;
  return setup;
}

TEUCHOS_UNIT_TEST(Lyapunov, BothFormsMatchTheDenseSolution) {
  for (const DenseSystem& system :
       {gridSystem(13, 0), gridSystem(13, 2), gridSystemWithMass(13, 2)}) {
    TEST_MATCHES(system, solve(Equation::Lyapunov, system));
    TEST_MATCHES(system.dual(), solve(Equation::Lyapunov, system, {}, controllability()));
  }
}

TEUCHOS_UNIT_TEST(Lyapunov, TakesAWeightAndThePapersForm) {
  DenseSystem system = gridSystemWithMass(10, 0.5);
  system.Q = rowsOf({{2, 1}, {1, 3}});
  Setup setup;
  setup.asF = true;
  const Outcome outcome = solve(Equation::Lyapunov, system, {}, setup);
  TEST_MATCHES(system, outcome);
  TEST_EQUALITY(outcome.report.equation, "F^T X E + E^T X F = C^T Q C");
}

TEUCHOS_UNIT_TEST(Lyapunov, WithoutCItIsTheControllabilityEquation) {
  DenseSystem system = gridSystem(6, 1);
  const DenseSystem dual = system.dual();
  system.C = {};
  const Outcome outcome = solve(Equation::Lyapunov, system);
  TEST_MATCHES(dual, outcome);
  TEST_EQUALITY(outcome.report.equation, "A X + X A^T + B B^T = 0");
  if (Teuchos::DefaultComm<int>::getComm()->getRank() > 0) return;
  TEST_CONTAINS(outcome.printed, "Solving A X + X A^T + B B^T = 0");
  TEST_CONTAINS(outcome.printed, "     1  residual");
  TEST_CONTAINS(outcome.printed, "Status: converged");
}

TEUCHOS_UNIT_TEST(Lyapunov, ComplexShiftsKeepEAndItsTransposeApart) {
  const DenseSystem system = gridSystemWithMass(9, 3);
  const Settings shifts{{"Shifts/Values", "{300, 250, 700}"},
                        {"Shifts/Imaginary Parts", "{0, 400, 200}"}};
  TEST_MATCHES(system, solve(Equation::Lyapunov, system, shifts));
  TEST_MATCHES(system.dual(), solve(Equation::Lyapunov, system, shifts, controllability()));
}

TEUCHOS_UNIT_TEST(Lyapunov, ProjectionSavesStepsOnFewShifts) {
  const DenseSystem system = gridSystem(20, 0);
  const Settings shifts{{"Shifts/Values", "{250}"}};
  const Outcome plain = solve(Equation::Lyapunov, system, shifts);
  const Outcome projected =
      solve(Equation::Lyapunov, system, shifts + Settings{{"Galerkin Projection", "Always"}});
  TEST_SOLVES(system, plain);
  TEST_SOLVES(system, projected);
  TEST_EQUALITY(projected.report.extraction, "Galerkin projection");
  TEST_COMPARE(projected.report.iterations, <, 0.7 * plain.report.iterations);
  TEST_EQUALITY(projected.report.factorizations, 1);
}

TEUCHOS_UNIT_TEST(Lyapunov, TheFactorHasNoColumnsToSpare) {
  for (const DenseSystem& full : {gridSystem(18, 0), gridSystemWithMass(18, 2)}) {
    const DenseSystem system = full.withoutInputs();
    const Outcome outcome = solve(Equation::Lyapunov, system);
    TEST_SOLVES(system, outcome);
    const Matrix cut =
        outcome.Z * svd(outcome.Z).V.columnRange(0, static_cast<int>(outcome.Z.columns() / 1.1));
    TEST_COMPARE(relativeResidual(system, timesTranspose(cut, cut)), >, 1e-10);
  }
}

TEUCHOS_UNIT_TEST(Lyapunov, ASolutionOfFullRankNeedsNoMoreThanNColumns) {
  const DenseSystem system = withRandomPorts(oscillators(20, 0.005), 1, 1);
  for (const char* projection : {"Auto", "Never"})
    TEST_MATCHES(system, solve(Equation::Lyapunov, system, {{"Galerkin Projection", projection}}));
}

TEUCHOS_UNIT_TEST(Lyapunov, ShiftsFindSharpResonancesBesideAWideRealSpectrum) {
  const DenseSystem system =
      withRandomPorts(blockDiagonal(oscillators(4, 1e-4), 1e4 * banded(400, {1, -2, 1})), 1, 1);
  const Outcome outcome = solve(Equation::Lyapunov, system, {{"Galerkin Projection", "Never"}});
  TEST_SOLVES(system, outcome);
  TEST_COMPARE(outcome.report.iterations, <, 120);
}

TEUCHOS_UNIT_TEST(Lyapunov, ASymmetricPencilMayHaveComplexEigenvalues) {
  // x'' + D x' + K x = 0 in its symmetric form, with an indefinite E.
  const Matrix K = banded(30, {-1, 2.5, -1}), I = Matrix::identity(30);
  DenseSystem system = withRandomPorts(blockDiagonal(-1.0 * K, I), 1, 1);
  system.E = (0.05 * I).resized(60, 60);
  system.E.setBlock(0, 30, I);
  system.E.setBlock(30, 0, I);
  const Outcome outcome = solve(Equation::Lyapunov, system, {{"Galerkin Projection", "Never"}});
  TEST_MATCHES(system, outcome);
  TEST_COMPARE(outcome.report.iterations, <, 250);
}

TEUCHOS_UNIT_TEST(Lyapunov, ManyOutputsWork) {
  const DenseSystem system = withRandomPorts(gridSystem(14, 1).A, 1, 45);
  TEST_SOLVES(system, solve(Equation::Lyapunov, system, {{"Galerkin Projection", "Never"}}));
}

TEUCHOS_UNIT_TEST(Lyapunov, ZeroAndRepeatedRowsOfCWork) {
  DenseSystem system = gridSystem(9, 1);
  system.C = rowsOf({{1, 0}, {0, 0}, {0, 1}, {1, 0}}) * system.C;
  for (const char* type : {"Auto", "Belos"})
    TEST_MATCHES(system, solve(Equation::Lyapunov, system, {{"Shifted Solver/Type", type}}));
  system.C *= 0;
  const Outcome zero = solve(Equation::Lyapunov, system);
  TEST_EQUALITY(zero.status(), "converged");
  TEST_EQUALITY(frobeniusNorm(zero.X), 0);
}

TEUCHOS_UNIT_TEST(Lyapunov, UnitsChangeNeitherTheStepsNorTheDigits) {
  const DenseSystem system = gridSystemWithMass(14, 2);
  const Outcome base = solve(Equation::Lyapunov, system);
  for (const auto& [c, a, e] :
       {std::tuple{1, 0, 0}, {-400, 0, 0}, {100, 120, -80}, {0, -200, -200}}) {
    DenseSystem scaled = system;
    scaled.C *= std::ldexp(1, c);
    scaled.A *= std::ldexp(1, a);
    scaled.E *= std::ldexp(1, e);
    const Outcome outcome = solve(Equation::Lyapunov, scaled);
    TEST_EQUALITY(outcome.report.iterations, base.report.iterations);
    TEST_COMPARE(relativeError(std::ldexp(1, a + e - 2 * c) * outcome.X, base.X), <=,
                 a == 0 ? 0 : 1e-10);
  }
}

}  // namespace
