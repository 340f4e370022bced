// The back ends for shifted solves, and operators without entries.
#include "RGADI_config.h"
#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

/// Small systems would end in a dense solve, which hides a back end that is wrong.
Settings backend(const Settings& keys) {
  Settings settings{{"Galerkin Projection", "Never"}};
  for (const auto& [key, value] : keys) settings.emplace_back("Shifted Solver/" + key, value);
  return settings;
}

const Settings complexShifts{{"Shifts/Values", "{200, 400}"},
                             {"Shifts/Imaginary Parts", "{200, 0}"}};

Setup withOperators(Setup::Operators operators) {
  Setup setup;
  setup.operators = operators;
  return setup;
}

// A wrong KLU2 would be caught and retried, so its name in the report and a silent run prove it
// right.
TEUCHOS_UNIT_TEST(Backends, EachSolvesBothOrientationsAndComplexShifts) {
  const DenseSystem system = gridSystemWithMass(8, 2);
  Setup dual;
  dual.controllability = true;
  std::vector<std::pair<Settings, std::string>> backends{
      {{{"Type", "Multifrontal"}}, "multifrontal LU"},
      {{{"Direct Solver", "KLU2"}}, "Amesos2 KLU2"},
      {{{"Type", "Belos"}, {"Preconditioner", "RILUK"}}, "Belos BiCGStab with RILUK"},
      {{{"Type", "Belos"}, {"Krylov Method", "GMRES"}, {"Preconditioner", "ILUT"}},
       "Belos GMRES with ILUT"}};
#ifdef RGADI_HAVE_MUELU
  backends.push_back({{{"Type", "Belos"}}, "Belos BiCGStab with multigrid"});
#else
  backends.push_back({{{"Type", "Belos"}}, "Belos BiCGStab with DILU"});
#endif
#ifdef RGADI_HAVE_MUMPS
  backends.push_back({{{"Direct Solver", "MUMPS"}}, "Amesos2 MUMPS"});
#endif
#ifdef RGADI_HAVE_STRATIMIKOS
  backends.push_back({{{"Type", "Stratimikos"},
                       {"Stratimikos/Linear Solver Types/Belos/Solver Type", "Pseudo Block GMRES"}},
                      "Stratimikos"});
#endif
  for (const auto& [keys, name] : backends) {
    const Outcome outcome = solve(Equation::Riccati, system, backend(keys) + complexShifts);
    TEST_MATCHES(system, outcome);
    TEST_EQUALITY(outcome.report.shiftedSolver, name);
    TEST_EQUALITY(outcome.printed.find("Retrying"), std::string::npos);
    TEST_MATCHES(system.dual(), solve(Equation::Lyapunov, system, backend(keys), dual));
  }
}

TEUCHOS_UNIT_TEST(Backends, SymmetryIsDetectedAndUsed) {
  const DenseSystem system = gridSystem(12, 0);
  TEST_EQUALITY(solve(Equation::Lyapunov, system).report.shiftedSolver, "multifrontal LDL^T");
  std::vector<std::string> preconditioners{"CHEBYSHEV", "RELAXATION", "None"};
#ifdef RGADI_HAVE_MUELU
  preconditioners.emplace_back("MueLu");
#endif
  for (const std::string& name : preconditioners) {
    const Outcome outcome =
        solve(Equation::Lyapunov, system, backend({{"Type", "Belos"}, {"Preconditioner", name}}));
    TEST_MATCHES(system, outcome);
    TEST_EQUALITY(outcome.report.shiftedSolver,
                  name == "None" ? "Belos CG" : "Belos CG with " + name);
  }
}

TEUCHOS_UNIT_TEST(Backends, EveryLowRankMethodRunsOnBelos) {
  const DenseSystem system = gridSystem(7, 0.5);
  const Settings belos = backend({{"Type", "Belos"}});
  for (const char* method : {"R-GADI", "R1-ADI", "R2-ADI"})
    TEST_MATCHES(system, solve(Equation::Lyapunov, system, belos + Settings{{"Method", method}}));
  for (const char* method : {"RADI", "Newton R-GADI", "Newton ADI"})
    TEST_MATCHES(system, solve(Equation::Riccati, system, belos + Settings{{"Method", method}}));
  TEST_MATCHES(system, solve(Equation::Lyapunov, system, belos + Settings{{"Omega", "0.5"}}));
  TEST_EQUALITY(solve(Equation::LinearSystem, system, {{"Shifted Solver/Type", "Belos"}}).status(),
                "converged");
}

TEUCHOS_UNIT_TEST(Backends, InnerTolerancesRelax) {
  const DenseSystem system = gridSystem(14, 0);
  const Settings plain = backend({{"Type", "Belos"}, {"Preconditioner", "None"}});
  const Outcome relaxed = solve(Equation::Lyapunov, system, plain);
  const Outcome fixed = solve(Equation::Lyapunov, system,
                              plain + backend({{"Belos/Convergence Tolerance", "2e-12"}}));
  TEST_SOLVES(system, relaxed);
  TEST_COMPARE(relaxed.report.krylovIterations, <, 0.8 * fixed.report.krylovIterations);
}

TEUCHOS_UNIT_TEST(Backends, AFailedInnerSolveIsRetriedOrReported) {
  const DenseSystem system = gridSystem(10, 1);
  const Outcome retried = solve(
      Equation::Lyapunov, system,
      backend({{"Type", "Belos"}, {"Preconditioner", "None"}, {"Belos/Maximum Iterations", "1"}}));
  TEST_MATCHES(system, retried);
  TEST_EQUALITY(retried.report.shiftedSolver, "Belos GMRES with RILUK");
  Setup wrong;
  wrong.ownSolver = Setup::OwnSolver::Wrong;
  const Outcome reported = solve(Equation::Lyapunov, system, backend({}), wrong);
  TEST_EQUALITY(reported.status(), "shifted solve failed");
  TEST_CONTAINS(reported.report.message, "relative residual");
}

// Twelve steps a try are too few for the smallest shift alone.
TEUCHOS_UNIT_TEST(Backends, OneFailureDoesNotCondemnTheRun) {
  const DenseSystem system = gridSystem(16, 0);
  const Outcome outcome = solve(
      Equation::Lyapunov, system,
      backend({{"Type", "Belos"}, {"Preconditioner", "None"}, {"Belos/Maximum Iterations", "12"}}) +
          Settings{{"Shifts/Values", "{10, 400, 600, 900, 1400, 2000}"}});
  TEST_SOLVES(system, outcome);
  TEST_CONTAINS(outcome.printed, "Retrying");
  TEST_EQUALITY(outcome.report.shiftedSolver, "Belos CG");
}

TEUCHOS_UNIT_TEST(Backends, ZerosOnTheDiagonalAreMovedOffIt) {
  // Symmetric, stable with this indefinite E, and with zeros on the diagonal of every A - shift E.
  DenseSystem system = withRandomPorts(kroneckerWithIdentity(rowsOf({{0, -2}, {-2, 0}}), 10), 1, 1);
  system.E = kroneckerWithIdentity(rowsOf({{0, 1}, {1, 0}}), 10);
  TEST_MATCHES(system, solve(Equation::Lyapunov, system, backend({})));
}

TEUCHOS_UNIT_TEST(Backends, MisspeltKeysOfOtherLibrariesAreCaught) {
  const auto refusal = [](const Settings& keys) {
    return refusalOf([&] { solve(Equation::Lyapunov, gridSystem(4, 0), backend(keys)); });
  };
  TEST_CONTAINS(refusal({{"Type", "Belos"}, {"Belos/Maximum Iteration", "5"}}),
                "Maximum Iterations");
  TEST_CONTAINS(refusal({{"Type", "Belos"}, {"Ifpack2/relaxation: sweep", "2"}}),
                "relaxation: sweeps");
  TEST_CONTAINS(refusal({{"Direct Solver", "KLU2"}, {"Amesos2/KLU2/IsContigous", "true"}}),
                "IsContiguous");
#ifdef RGADI_HAVE_MUELU
  TEST_CONTAINS(refusal({{"Type", "Belos"}, {"MueLu/max level", "2"}}), "max levels");
#endif
  const Outcome passed =
      solve(Equation::Lyapunov, gridSystem(6, 0),
            backend({{"Type", "Belos"}, {"Ifpack2/relaxation: type", "Symmetric Gauss-Seidel"}}));
  TEST_EQUALITY(passed.report.shiftedSolver, "Belos CG with RELAXATION");
}

TEUCHOS_UNIT_TEST(Backends, LeaveTheApplicationsRandomNumbersAlone) {
  std::vector<Settings> backends{{}, {{"Preconditioner", "CHEBYSHEV"}}};
#ifdef RGADI_HAVE_MUELU
  backends.push_back({{"Preconditioner", "MueLu"}});
#endif
  std::srand(7);
  const int expected = std::rand();
  for (const Settings& keys : backends) {
    std::srand(7);
    const Outcome outcome =
        solveGallery(Equation::Lyapunov, "heat2d", 40, backend(keys + Settings{{"Type", "Belos"}}));
    const int drawn = std::rand();
    TEST_EQUALITY(outcome.status(), "converged");
    TEST_EQUALITY(drawn, expected);
  }
}

#ifdef RGADI_HAVE_MUELU
TEUCHOS_UNIT_TEST(Backends, MueLuTakesAnotherSmootherOnOneLevel) {
  const Outcome outcome =
      solveGallery(Equation::Lyapunov, "heat2d", 50,
                   backend({{"Type", "Belos"}, {"MueLu/level 1/smoother: type", "CHEBYSHEV"}}));
  TEST_EQUALITY(outcome.status(), "converged");
  TEST_EQUALITY(outcome.report.shiftedSolver, "Belos CG with MueLu");
}

#ifdef RGADI_HAVE_STRATIMIKOS
TEUCHOS_UNIT_TEST(Backends, StratimikosTakesMueLuAndCountsItsSteps) {
  const auto stepsWith = [&](const std::string& preconditioner) {
    const Outcome outcome = solveGallery(
        Equation::Lyapunov, "heat2d", 40,
        backend({{"Type", "Stratimikos"}, {"Stratimikos/Preconditioner Type", preconditioner}}));
    TEST_EQUALITY(outcome.status(), "converged");
    return outcome.report.krylovIterations;
  };
  const long long multigrid = stepsWith("MueLu"), plain = stepsWith("None");
  TEST_ASSERT(0 < multigrid && 2 * multigrid < plain);
}
#endif
#endif

TEUCHOS_UNIT_TEST(MatrixFree, WorksWithAndWithoutAPreconditioningMatrix) {
  const DenseSystem system = gridSystemWithMass(8, 2);
  const Settings settings = backend({}) + complexShifts;
  const Outcome bare =
      solve(Equation::Riccati, system, settings, withOperators(Setup::Operators::MatrixFree));
  const Outcome helped =
      solve(Equation::Riccati, system, settings, withOperators(Setup::Operators::Preconditioned));
  TEST_MATCHES(system, bare);
  TEST_MATCHES(system, helped);
  TEST_COMPARE(helped.report.krylovIterations, <, bare.report.krylovIterations);
}

TEUCHOS_UNIT_TEST(MatrixFree, ATransposeIsNeededOnlyWhereTheEquationHasOne) {
  Setup setup = withOperators(Setup::Operators::WithoutTranspose);
  const DenseSystem system = gridSystem(7, 1), symmetric = gridSystem(7, 0);
  TEST_CONTAINS(refusalOf([&] { solve(Equation::Lyapunov, system, {}, setup); }),
                "transposed apply");
  TEST_CONTAINS(refusalOf([&] {
                  solve(Equation::Lyapunov, system, backend({{"Type", "Amesos2"}}), setup);
                }),
                "matrix-free");
  setup.controllability = true;
  TEST_MATCHES(system.dual(), solve(Equation::Lyapunov, system, backend({}), setup));
  setup.declaredSymmetric = true;
  TEST_MATCHES(symmetric, solve(Equation::Riccati, symmetric, backend({}), setup));
}

TEUCHOS_UNIT_TEST(MatrixFree, AnApplicationSuppliesItsOwnSolver) {
  const DenseSystem system = gridSystemWithMass(6, 3);
  Setup setup = withOperators(Setup::Operators::MatrixFree);
  setup.ownSolver = Setup::OwnSolver::Real;
  const Outcome real = solve(Equation::Riccati, system, backend({}), setup);
  TEST_MATCHES(system, real);
  for (const Complex shift : real.report.shifts) TEST_EQUALITY(shift.imag(), 0);
  setup.ownSolver = Setup::OwnSolver::Complex;
  TEST_MATCHES(system, solve(Equation::Riccati, system, backend({}) + complexShifts, setup));
}

}  // namespace
