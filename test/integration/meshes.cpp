// Finite elements in a mesher's numbering, at a size where no dense solve can step in.

#include "Meshes.hpp"
#include "RGADI_Lanczos.hpp"
#include "RGADI_config.h"
#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

constexpr double tolerance = 1e-8;

Settings with(const Settings& shiftedSolver) {
  Settings settings{{"Convergence Tolerance", "1e-8"}};
  for (const auto& [key, value] : shiftedSolver)
    settings.emplace_back("Shifted Solver/" + key, value);
  return settings;
}

/// Forms the residual and the feedback from Z, in the user's numbering.
Outcome checkedSolve(Equation equation, const DenseSystem& given, const Settings& settings,
                     Setup setup, Teuchos::FancyOStream& out, bool& success) {
  setup.formsX = false;
  Outcome outcome = solve(equation, given, settings, setup);
  TEST_EQUALITY(outcome.status() + outcome.report.message, "converged");
  TEST_EQUALITY(outcome.printed.find("Retrying"), std::string::npos);
  const DenseSystem system = setup.controllability ? given.dual() : given;
  const Matrix EZ = transposeTimes(system.mass(), outcome.Z), W = system.C.transposed();
  Matrix residual =
      plusTranspose(timesTranspose(transposeTimes(system.A, outcome.Z), EZ)) + timesTranspose(W, W);
  if (equation == Equation::Riccati) {
    const Matrix G = EZ * transposeTimes(outcome.Z, system.B);
    const double error = relativeError(outcome.K, G.transposed());
    TEST_COMPARE(error, <=, 1e-9);
    residual = residual - timesTranspose(G, G);
  }
  const double norm = RGADI::Details::estimateSymmetricNorm(
      system.order(), [&](const Matrix& x) { return residual * x; }, 1e-3);
  TEST_COMPARE(norm / std::pow(norm2(W), 2), <=, tolerance);
  return outcome;
}

Setup dual() {
  Setup setup;
  setup.controllability = true;
  return setup;
}

TEUCHOS_UNIT_TEST(Meshes, EveryBackendSolvesAShuffledMesh) {
  Mesh mesh;
  mesh.speed = 30;
  const DenseSystem system = mesh.system();
  std::vector<Settings> backends{{},
                                 {{"Direct Solver", "KLU2"}},
                                 {{"Type", "Belos"}},
                                 {{"Type", "Belos"}, {"Preconditioner", "RILUK"}}};
#ifdef RGADI_HAVE_MUMPS
  backends.push_back({{"Direct Solver", "MUMPS"}});
#endif
#ifdef RGADI_HAVE_STRATIMIKOS
  backends.push_back({{"Type", "Stratimikos"},
                      {"Stratimikos/Linear Solver Types/Belos/Solver Type", "Pseudo Block GMRES"}});
#endif
  for (const Settings& keys : backends) {
    const Outcome outcome = checkedSolve(Equation::Lyapunov, system, with(keys), {}, out, success);
    TEST_CONTAINS(outcome.printed, "Renumbered");
  }
  checkedSolve(Equation::Riccati, system, with({}), {}, out, success);
}

TEUCHOS_UNIT_TEST(Meshes, AGoodNumberingIsLeftAloneAndSoIsAnyOnRequest) {
  const Outcome grid = solveGallery(Equation::Lyapunov, "heat2d", 40);
  TEST_EQUALITY(grid.printed.find("Renumbered"), std::string::npos);
  const Outcome asked = checkedSolve(Equation::Lyapunov, Mesh().system(),
                                     with({}) + Settings{{"Renumber", "Never"}}, {}, out, success);
  TEST_EQUALITY(asked.printed.find("Renumbered"), std::string::npos);
}

TEUCHOS_UNIT_TEST(Meshes, NoPreconditionerIsIndefiniteUnderCG) {
  const DenseSystem system = Mesh{3, 8}.system();
  std::vector<std::string> preconditioners{"CHEBYSHEV"};
#ifdef RGADI_HAVE_MUELU
  preconditioners.emplace_back("MueLu");
#endif
  for (const std::string& name : preconditioners) {
    const Outcome outcome =
        checkedSolve(Equation::Lyapunov, system,
                     with({{"Type", "Belos"}, {"Preconditioner", name}}), {}, out, success);
    TEST_EQUALITY(outcome.report.shiftedSolver, "Belos CG with " + name);
  }
}

void checkMultigrid(Equation equation, const DenseSystem& system, const Setup& setup,
                    Teuchos::FancyOStream& out, bool& success) {
  const Outcome outcome =
      checkedSolve(equation, system, with({{"Type", "Belos"}}), setup, out, success);
  TEST_COMPARE(outcome.report.krylovIterations, >, 0);
#ifdef RGADI_HAVE_MUELU
  TEST_CONTAINS(outcome.report.shiftedSolver, "multigrid");
  TEST_COMPARE(outcome.report.krylovIterations, <=, 15 * outcome.report.solvedColumns);
#endif
}

TEUCHOS_UNIT_TEST(Multigrid, HoldsOnSliversAndJumps) {
  checkMultigrid(Equation::Riccati, Mesh{3, 11, 1e4}.system(), {}, out, success);
}

// A source term moves the slowest mode, whose rate the dense pencil gives, to either side of the
// axis.
TEUCHOS_UNIT_TEST(Multigrid, ProvesAMeshStableOnlyIfItIs) {
  DenseSystem system = Mesh{3, 8}.system();
  const double slowest = abscissa(system, Matrix(2, system.order()));
  const Matrix A = system.A;
  for (const double share : {0.0, 0.99, 1.01, 3.0}) {
    system.A = A - share * slowest * system.E;
    const Outcome outcome =
        checkedSolve(Equation::Riccati, system, with({{"Type", "Belos"}}), {}, out, success);
    const bool proved = outcome.printed.find("A dissipates") != std::string::npos;
    TEST_EQUALITY(proved, share < 1);
    const double closedLoop = abscissa(system, outcome.K);
    TEST_COMPARE(closedLoop, <, 0);
  }
}

TEUCHOS_UNIT_TEST(Multigrid, HoldsOnConvectionWithComplexShifts) {
  const DenseSystem system = Mesh{2, 34, 1, 150}.system();
  checkMultigrid(Equation::Riccati, system, {}, out, success);
  checkMultigrid(Equation::Lyapunov, system, dual(), out, success);
}

TEUCHOS_UNIT_TEST(Multigrid, HoldsOnScaledUnknownsAndScaledRows) {
  const DenseSystem system = Mesh{3, 11, 10}.system();
  Random random(5);
  std::vector<double> scale(system.order());
  for (double& entry : scale) entry = std::pow(10, random.uniform(-1, 1));
  checkMultigrid(Equation::Lyapunov, withScaledUnknowns(system, scale), {}, out, success);
  checkMultigrid(Equation::Lyapunov, withoutMassMatrix(system), {}, out, success);
  checkMultigrid(Equation::Lyapunov, withoutMassMatrix(system), dual(), out, success);
}

TEUCHOS_UNIT_TEST(Multigrid, SolvesManyAndDependentColumns) {
  DenseSystem system = Mesh{2, 24}.system();
  Random random(6);
  system.C =
      random.matrix(9, 6) *
      sideBySide(system.C.transposed(), 1e-3 * random.matrix(system.order(), 3)).transposed();
  checkMultigrid(Equation::Lyapunov, system, {}, out, success);
}

}  // namespace
