// Ordinary inputs on which it is easy to claim too much, or too little.

#include "PlantChecks.hpp"
#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

DenseSystem integrators(int count) {
  return plant(banded(count, {0, 0, 1}), unitVector(count, count - 1), Matrix::identity(count));
}

/// The companion form of (rate / (s + rate))^order.
DenseSystem lags(int order, double rate) {
  Matrix A = banded(order, {1, 0, 0});
  double coefficient = 1;
  for (int j = 0; j < order; ++j) A(0, j) = -(coefficient *= rate * (order - j) / (j + 1));
  return plant(A, unitVector(order, 0),
               std::pow(rate, order) * unitVector(order, order - 1).transposed());
}

/// The same system in the states x_i / units_i.
DenseSystem inUnits(const DenseSystem& system, const std::vector<double>& units) {
  std::vector<double> inverses(units.size());
  std::transform(units.begin(), units.end(), inverses.begin(),
                 [](double value) { return 1 / value; });
  const Matrix Di = Matrix::diagonal(inverses);
  return plant((Di * system.A).scaledColumns(units), Di * system.B, system.C.scaledColumns(units));
}

TEUCHOS_UNIT_TEST(Scaling, AFastFilterInCompanionFormReducesWithinItsBound) {
  const double rate = 3e4;
  const ReductionOutcome outcome = reduce(lags(7, rate), {{"Reduction/Order", "4"}});
  TEST_EQUALITY(toString(outcome.report.status) + outcome.report.message, "converged");
  TEST_COMPARE(outcome.reduced.errorBound, <, 0.05);
  for (const double s : {0.0, 0.1 * rate, rate}) {
    const DenseSystem& small = outcome.system;
    const Matrix gain = small.C * inverse(s * Matrix::identity(4) - small.A) * small.B;
    TEST_COMPARE(std::abs(gain(0, 0) - std::pow(rate / (s + rate), 7)), <=,
                 1.001 * outcome.reduced.errorBound);
  }
}

TEUCHOS_UNIT_TEST(Scaling, PenaltyRowsMakeNoSystemSingular) {
  for (const int n : {60, 400}) {
    DenseSystem system = withRandomPorts(banded(n, {1, -2.05, 1}), 1, 1);
    const Matrix exact = referenceSolution(
        plant(system.A.block(1, 1, n - 2, n - 2), {}, system.C.columnRange(1, n - 2)));
    system.A(0, 0) = system.A(n - 1, n - 1) = -1e22;
    system.C(0, 0) = system.C(0, n - 1) = 0;
    const Outcome outcome = solve(Equation::Lyapunov, system.withoutInputs());
    TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
    TEST_COMPARE(relativeError(outcome.X.block(1, 1, n - 2, n - 2), exact), <=, 1e-8);
  }
}

/// A cart whose position and speed no output sees, beside a lag.
DenseSystem unseenCart() {
  return plant(rowsOf({{0, 3, 0}, {0, 0, 0}, {0, 0, -2}}), rowsOf({{0, 0}, {2, 0}, {0, 1}}),
               rowsOf({{0, 0, 1}}));
}

TEUCHOS_UNIT_TEST(Marginal, AnUnseenDoubleIntegratorIsNoSuccessInAnyCoordinates) {
  const DenseSystem cart = unseenCart();
  std::vector<Outcome> outcomes{solve(Equation::Riccati, cart), solveBesidePlate(cart)};
  for (unsigned seed = 0; seed < 10; ++seed) {
    const Matrix Q = svd(Random(seed).matrix(3, 3)).U;
    outcomes.push_back(solve(Equation::Riccati, plant(transposeTimes(Q, cart.A * Q),
                                                      transposeTimes(Q, cart.B), cart.C * Q)));
  }
  for (const Outcome& outcome : outcomes) {
    TEST_EQUALITY(outcome.status(), "unstable");
    TEST_CONTAINS(outcome.report.message, "no stabilizing solution");
  }
}

/// Chains of integrators, undamped oscillators, and either in wild units.
DenseSystem awkwardPlant(Random& random) {
  DenseSystem system = integrators(random.integer(2, 6));
  if (random.chance(0.4)) {
    const int order = 2 * random.integer(1, 2);
    system = plant(random.uniform(0.3, 3) * oscillators(order / 2, 0), random.matrix(order, 1),
                   random.matrix(2, order));
  }
  for (int i = 0; i + 1 < system.order(); ++i) system.A(i, i + 1) *= random.uniform(0.5, 5);
  return system;
}

TEUCHOS_UNIT_TEST(Marginal, AwkwardPlantsBesideALargeSystemGetTheirOwnFeedback) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const DenseSystem tame = awkwardPlant(random);
    std::vector<double> units(tame.order());
    for (double& value : units) value = seed % 2 == 0 ? 1 : std::pow(10, random.uniform(-6, 6));
    const Outcome outcome = solveBesidePlate(inUnits(tame, units));
    out << "seed " << seed << "\n";
    TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
    for (double& value : units) value = 1 / value;
    const Matrix K = outcome.K.block(0, 0, 1, tame.order()).scaledColumns(units);
    TEST_COMPARE(relativeError(K, feedbackOf(tame, referenceSolution(tame))), <=, 1e-6);
  }
}

/// x' = x + b u with a tiny b has X = (1 + sqrt(1 + b^2)) / b^2, which dwarfs the constant term.
constexpr double weakInput = 3e-6;
DenseSystem barelyReachable() { return plant(rowsOf({{1}}), rowsOf({{weakInput}}), rowsOf({{1}})); }

TEUCHOS_UNIT_TEST(RoundingLimit, AnAccurateSolutionConvergesWithBothFigures) {
  const Outcome outcome = solve(Equation::Riccati, barelyReachable());
  TEST_EQUALITY(outcome.status(), "converged");
  TEST_ASSERT(outcome.report.limitedByRounding);
  TEST_CONTAINS(outcome.warnings(), "estimated error");
  TEST_COMPARE(outcome.report.backwardError, <=, 1e-14);
  TEST_COMPARE(outcome.report.estimatedError.value_or(1), <=, 1e-13);
  TEST_FLOATING_EQUALITY(outcome.X(0, 0), (1 + std::hypot(1, weakInput)) / (weakInput * weakInput),
                         1e-13);
  // The next double after Z changes the residual 2 X - b^2 X^2 + 1 by at least this.
  TEST_COMPARE(outcome.report.residual, >=, 2e-16 * outcome.X(0, 0));
}

TEUCHOS_UNIT_TEST(RoundingLimit, AGivenToleranceBindsUnlessTheLimitIsAccepted) {
  const Settings given{{"Convergence Tolerance", "1e-10"}};
  for (const Settings& settings : {given, Settings{{"Accept Rounding Limit", "Never"}}}) {
    const Outcome outcome = solve(Equation::Riccati, barelyReachable(), settings);
    TEST_EQUALITY(outcome.status(), "stagnated");
    TEST_CONTAINS(outcome.report.message, "Accept Rounding Limit");
  }
  TEST_EQUALITY(solve(Equation::Riccati, barelyReachable(),
                      given + Settings{{"Accept Rounding Limit", "Always"}})
                    .status(),
                "converged");
  TEST_ASSERT(!solve(Equation::Riccati, gridSystem(5, 1)).report.estimatedError);
}

TEUCHOS_UNIT_TEST(RoundingLimit, TheEstimateHoldsWithoutDenseMatrices) {
  const double input = 1e-4;
  const Outcome outcome = solveBesidePlate(plant(rowsOf({{1}}), rowsOf({{input}}), rowsOf({{1}})));
  TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
  TEST_ASSERT(outcome.report.limitedByRounding);
  const double error = std::abs(outcome.K(0, 0) * input / (1 + std::hypot(1, input)) - 1);
  TEST_COMPARE(error, <=, 30 * outcome.report.estimatedError.value_or(0) + 1e-15);
}

// The error of a long rod lies in its slowest modes, and its residual in the fastest.
TEUCHOS_UNIT_TEST(RoundingLimit, TheEstimateNeedsNoTransposedOperator) {
  constexpr int n = 700;
  Matrix A = banded(n, {1e3, -2e3, 1e3}), B = ones(n, 1);
  A(0, 0) = A(n - 1, n - 1) = -1000.5;
  const DenseSystem system = plant(A, B, {});
  const Matrix exact = referenceSolution(system.dual().withoutInputs());
  for (const auto operators : {Setup::Operators::Matrices, Setup::Operators::WithoutTranspose}) {
    Setup setup;
    setup.operators = operators;
    if (operators != Setup::Operators::Matrices) setup.ownSolver = Setup::OwnSolver::Real;
    const Outcome outcome = solve(Equation::Lyapunov, system,
                                  {{"Convergence Tolerance", "1e-14"},
                                   {"Accept Rounding Limit", "Always"},
                                   {"Galerkin Projection", "Never"}},
                                  setup);
    TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
    TEST_ASSERT(outcome.report.limitedByRounding);
    TEST_COMPARE(relativeError(outcome.X, exact), <=,
                 30 * outcome.report.estimatedError.value_or(0) + 1e-11);
  }
}

TEUCHOS_UNIT_TEST(Scaling, TheKeySaysWhetherTheStatesAreScaled) {
  const DenseSystem tame = gridSystem(4, 1);
  std::vector<double> units(tame.order(), 1);
  units[3] = 1e4;
  const auto scales = [&](const DenseSystem& system, const char* choice) {
    const Outcome outcome = solve(Equation::Riccati, system, {{"Scale States", choice}});
    TEST_EQUALITY(outcome.status(), "converged");
    return outcome.printed.find("Scaling: ") != std::string::npos;
  };
  TEST_ASSERT(scales(inUnits(tame, units), "Auto") && !scales(inUnits(tame, units), "Never"));
  TEST_ASSERT(!scales(tame, "Auto") && scales(tame, "Always"));
}

// A mode at -1e-11, mixed with others by a rotation, leaves X five digits.
TEUCHOS_UNIT_TEST(RoundingLimit, AnIllConditionedEquationIsNoSuccess) {
  const Matrix Q = svd(Random(1).matrix(4, 4)).U;
  const Matrix A = transposeTimes(Q, Matrix::diagonal({-1e-11, -1, -2, -3}) * Q);
  const Outcome outcome = solve(Equation::Lyapunov, withRandomPorts(A, 1, 1).withoutInputs());
  TEST_EQUALITY(outcome.status(), "stagnated");
  TEST_CONTAINS(outcome.report.message, "ill-conditioned");

  // The attempt without scaling fails too, and must leave nothing behind for the next solve.
  const DenseSystem scaled = inUnits(withRandomPorts(A, 1, 1), {1, 1e3, 1e-3, 1});
  for (const Outcome& again :
       solveInTurn(Equation::Lyapunov, {scaled, scaled}, RGADI::Reuse::Factorizations, {})) {
    TEST_CONTAINS(again.printed, "trying without scaling");
    TEST_EQUALITY(again.status(), "stagnated");
    TEST_PHASES_ADD_UP(again.report);
  }
}

TEUCHOS_UNIT_TEST(RoundingLimit, AnUnfinishedRunBesidePenaltyRowsIsNotAtIt) {
  DenseSystem system = withRandomPorts(banded(700, {1, -2.001, 1}), 1, 1).withoutInputs();
  for (int i = 0; i < 700; i += 50) system.A(i, i) = -1e22;
  Setup setup;
  setup.formsX = false;
  const Outcome outcome = solve(Equation::Lyapunov, system, {{"Maximum Iterations", "4"}}, setup);
  TEST_EQUALITY(outcome.status(), "maximum iterations");
  TEST_ASSERT(!outcome.report.limitedByRounding);
}

TEUCHOS_UNIT_TEST(Scaling, CGKeepsItsSymmetricPencil) {
  const DenseSystem system =
      plant(Matrix::diagonal({-1, -2}), rowsOf({{1e3}, {1e-3}}), rowsOf({{1e-3, 1e3}}));
  const Outcome outcome =
      solve(Equation::Riccati, system,
            {{"Shifted Solver/Type", "Belos"}, {"Shifted Solver/Krylov Method", "CG"}});
  TEST_EQUALITY(outcome.status(), "converged");
}

TEUCHOS_UNIT_TEST(Advice, FIsSuggestedOnlyToThoseWhoGaveA) {
  Setup setup;
  setup.asF = true;
  const Outcome outcome = solve(
      Equation::Lyapunov, withRandomPorts(banded(10, {1, 3, 1}), 1, 1).withoutInputs(), {}, setup);
  TEST_CONTAINS(outcome.report.message, "give it as A");
  TEST_EQUALITY(outcome.report.message.find("give it as F"), std::string::npos);
}

TEUCHOS_UNIT_TEST(DenseSolve, ManyOutputsGoDenseAtOnceAndCanBeInterrupted) {
  const DenseSystem system = withRandomPorts(oscillators(160, 0.1), 1, 50).withoutInputs();
  const Outcome outcome = solve(Equation::Lyapunov, system);
  TEST_SOLVES(system, outcome);
  TEST_EQUALITY(outcome.report.iterations, 1);
  // The first poll comes while the dense work runs.
  Setup setup;
  setup.interruptAt = 1;
  const Outcome stopped =
      solve(Equation::Riccati, withRandomPorts(oscillators(300, 1e-3), 1, 80), {}, setup);
  TEST_EQUALITY(stopped.status(), "interrupted");
  TEST_EQUALITY(stopped.report.extraction, "plain iterate");
}

}  // namespace
