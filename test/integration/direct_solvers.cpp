// The direct solvers as Amesos2 solvers of plain systems, and by name inside a matrix equation.

#include <Teuchos_DefaultSerialComm.hpp>

#include "Distributed.hpp"
#include "RGADI_config.h"
#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::createDirectSolver;
using RGADI::Equation;

std::vector<std::string> ownSolvers() {
#ifdef RGADI_HAVE_MUMPS
  return {"Multifrontal", "MUMPS"};
#else
  return {"Multifrontal"};
#endif
}

Matrix shuffledRows(const Matrix& a, unsigned seed) { return shuffling(a.rows(), seed) * a; }

/// [K, D^T; D, 0] with differences in D, whose entries of 1 cancel exactly.
Matrix saddlePoint(int side) {
  const int n = side * side, constraints = n / 3;
  Matrix a = gridSystem(side, 0).A.resized(n + constraints, n + constraints);
  for (int c = 0; c < constraints; ++c)
    for (const int k : {0, 1}) a(n + c, 2 * c + 2 * k) = a(2 * c + 2 * k, n + c) = 1 - 2 * k;
  return a;
}

/// Of a manufactured solution of a x = b, or of its transpose.
double errorOf(RGADI::DirectSolver<>& solver, const Matrix& a, const Distribution& rows,
               bool transposed = false) {
  const auto list = Teuchos::parameterList("Amesos2");
  list->set("Transpose", transposed);
  solver.setParameters(list);
  const Matrix x = Random(1).matrix(a.rows(), 3);
  const auto B = rows.tall(transposed ? transposeTimes(a, x) : a * x);
  const Distribution other(a.rows(), Setup::Rows::Uneven);
  RGADI::DefaultMultiVector X(other.map, x.columns());
  solver.solve(&X, B.get());
  return relativeError(other.gathered(X), x);
}

TEUCHOS_UNIT_TEST(DirectSolvers, SolvePlainSystemsWithZerosOnTheDiagonalOnAnyMap) {
  const Matrix flow = gridSystem(13, 2).A;
  for (const std::string& name : ownSolvers())
    for (const Setup::Rows kind :
         {Setup::Rows::Even, Setup::Rows::Scattered, Setup::Rows::FirstRankEmpty})
      for (const Matrix& a : {gridSystem(13, 0).A, flow, shuffledRows(flow, 1), saddlePoint(12),
                              rowsOf({{1, 1, 0}, {1, 1, 1}, {0, 1, 1}})}) {
        const Distribution rows(a.rows(), kind);
        const auto solver = createDirectSolver(name, rows.sparse(a, rows.map));
        for (const bool transposed : {false, true}) {
          const double error = errorOf(*solver, a, rows, transposed);
          TEST_COMPARE(error, <, 1e-9);
        }
      }
}

TEUCHOS_UNIT_TEST(DirectSolvers, KeepTheirSymbolicPhaseAndSurviveAChangedPattern) {
  const Matrix first = gridSystem(9, 0).A;
  const Distribution rows(first.rows(), Setup::Rows::Even);
  for (const std::string& name : ownSolvers()) {
    const auto solver = createDirectSolver(name, rows.sparse(first, rows.map));
    solver->symbolicFactorization().numericFactorization();
    for (const Matrix& a : {gridSystem(9, 1).A, first * first}) {
      solver->setA(rows.sparse(a, rows.map), Amesos2::SYMBFACT);
      const double error = errorOf(*solver, a, rows);
      TEST_COMPARE(error, <, 1e-11);
    }
    TEST_EQUALITY(solver->getStatus().getNumSymbolicFact(), 1);
    TEST_EQUALITY(solver->name(), name);
  }
}

TEUCHOS_UNIT_TEST(DirectSolvers, ThrowOnEveryRankForASingularMatrix) {
  const Matrix a = rowsOf({{1, 0, 0}, {1, 0, 0}, {0, 1, 1}});
  const Distribution rows(a.rows(), Setup::Rows::Even);
  for (const std::string& name : ownSolvers())
    TEST_THROW(errorOf(*createDirectSolver(name, rows.sparse(a, rows.map)), a, rows),
               std::runtime_error);
}

TEUCHOS_UNIT_TEST(DirectSolvers, WorkOnASerialCommunicator) {
  const auto system = RGADI::makeGallerySystem("heat2d", 10, rcp(new Teuchos::SerialComm<int>()));
  for (const std::string& name : ownSolvers()) {
    RGADI::DefaultMultiVector X(system.B->getMap(), system.B->getNumVectors()),
        residual(*system.B, Teuchos::Copy);
    createDirectSolver(name, system.A)->solve(&X, system.B.get());
    system.A->apply(X, residual, Teuchos::NO_TRANS, -1, 1);
    TEST_COMPARE(residual.getVector(0)->norm2(), <, 1e-12);
  }
}

/// Those that can run here.
std::vector<std::string> workingSolvers() {
  const auto system = RGADI::makeGallerySystem("heat2d", 12, Tpetra::getDefaultComm());
  std::vector<std::string> names;
  for (const std::string& name : RGADI::directSolverNames())
    if (refusalOf([&] {
          createDirectSolver(name, system.A);
        }).rfind("The Tacho of this Trilinos", 0) != 0)
      names.push_back(name);
  return names;
}

Settings direct(const std::string& name) {
  return {{"Shifted Solver/Direct Solver", name}, {"Galerkin Projection", "Never"}};
}

TEUCHOS_UNIT_TEST(DirectSolvers, EachOfThisBuildServesByName) {
  const DenseSystem system = gridSystem(12, 0);
  for (const std::string& name : workingSolvers()) {
    const Outcome outcome = solve(Equation::Riccati, system, direct(name));
    out << "Solved with " << outcome.report.shiftedSolver << "\n";
    TEST_MATCHES(system, outcome);
    TEST_EQUALITY(outcome.report.shiftedSolver,
                  name == "Multifrontal" ? "multifrontal LDL^T" : "Amesos2 " + name);
    TEST_COMPARE(outcome.report.factorizations, >, 0);
  }
  TEST_CONTAINS(refusalOf([&] { solve(Equation::Lyapunov, system, direct("Gauss")); }),
                "It has Multifrontal, KLU2");
}

TEUCHOS_UNIT_TEST(DirectSolvers, NoneIsWrongOnANonsymmetricSystem) {
  const DenseSystem system = gridSystem(10, 2);
  for (const std::string& name : workingSolvers()) {
    try {
      TEST_MATCHES(system, solve(Equation::Lyapunov, system, direct(name)));
    } catch (const RGADI::InputError& error) {
      TEST_CONTAINS(error.what(), name + " solves only symmetric");
    }
  }
}

#ifdef RGADI_HAVE_MUMPS
// The zeros make MUMPS delay pivots, for which its analysis has left no room.
TEUCHOS_UNIT_TEST(DirectSolvers, MumpsGetsTheWorkspaceThatItAsksFor) {
  constexpr int side = 40;
  Matrix a = gridSystem(side, 0).A;
  Random random(2);
  for (int j = 0; j < a.rows(); ++j)
    for (int i = 0; i < a.rows(); ++i)
      if (a(i, j) != 0) a(i, j) = i == j ? 1e-9 : random.uniform(1, 2) * (i < j ? 1 : -1);
  const Distribution rows(a.rows(), Setup::Rows::Even);
  const auto solver = createDirectSolver("MUMPS", rows.sparse(a, rows.map));
  const auto list = Teuchos::parameterList("Amesos2");
  list->sublist("MUMPS").set("ICNTL(14)", 0);
  solver->setParameters(list);
  const double error = errorOf(*solver, a, rows);
  TEST_COMPARE(error, <, 1e-6);
}
#endif

TEUCHOS_UNIT_TEST(EquationOrder, ChangesNoResult) {
  for (const double peclet : {0.0, 1.5}) {
    DenseSystem system = peclet == 0 ? gridSystem(11, 0) : gridSystemWithMass(11, peclet);
    system.E = system.mass();
    for (Matrix* operand : {&system.A, &system.E, &system.B}) *operand = shuffledRows(*operand, 3);
    const Outcome outcome = solve(Equation::Riccati, system, {{"Galerkin Projection", "Never"}});
    TEST_MATCHES(system, outcome);
    TEST_EQUALITY(outcome.report.shiftedSolver,
                  peclet == 0 ? "multifrontal LDL^T" : "multifrontal LU");
    TEST_EQUALITY(outcome.printed.find("Retrying"), std::string::npos);
    Setup dual;
    dual.controllability = true;
    dual.rows = Setup::Rows::Scattered;
    TEST_MATCHES(system.dual(),
                 solve(Equation::Lyapunov, system, {{"Galerkin Projection", "Never"}}, dual));
  }
}

// The diagonal has no zero, but the second pivot of A - shift E is zero for every shift.
TEUCHOS_UNIT_TEST(DirectSolvers, TheBuiltInOneIsNotTriedAgainAfterItFails) {
  DenseSystem system;
  system.E = kroneckerWithIdentity(rowsOf({{1, 1, 1}, {1, 1, -1}, {1, -1, 1}}), 10);
  system = {-2.0 * system.E, system.E, {}, Random(4).matrix(1, 30), {}, {}, {}, {}};
  const Outcome outcome =
      solve(Equation::Lyapunov, system,
            {{"Shifts/Values", "{1, 3, 4}"}, {"Shifted Solver/Type", "Multifrontal"}});
  TEST_MATCHES(system, outcome);
  TEST_CONTAINS(outcome.printed, "Retrying");
  TEST_EQUALITY(outcome.printed.find("Retrying"), outcome.printed.rfind("Retrying"));
}

}  // namespace
