// The paths that a run takes only when its shifted solves let it down. Each is brought about on
// purpose.
#include <map>
#include <set>

#include "Distributed.hpp"
#include "SolverChecks.hpp"

namespace {

using namespace RGADI;
using namespace RGADI::Testing;

/// Called after each exact solve, to spoil it or to throw.
using Fault = std::function<void(DefaultMultiVector& x, double tolerance)>;

/// The shift of the solve after which a fault is called.
double lastShift = 0;

double eigenvalue(long long row) { return -1 - 1.0 / static_cast<double>(1 + row); }

class DiagonalSolver : public ShiftedSolver<> {
 public:
  explicit DiagonalSolver(Fault fault) : fault_(std::move(fault)) {}
  void compute(Complex shift) override { shift_ = shift.real(); }
  void apply(const MultiVector& b, MultiVector& x, MultiVector* /*xImaginary*/,
             Teuchos::ETransp /*mode*/, double tolerance) const override {
    {
      const auto from = b.getLocalViewHost(Tpetra::Access::ReadOnly);
      const auto to = x.getLocalViewHost(Tpetra::Access::ReadWrite);
      for (int i = 0; i < to.extent_int(0); ++i)
        for (int j = 0; j < to.extent_int(1); ++j)
          to(i, j) = from(i, j) / (eigenvalue(b.getMap()->getGlobalElement(i)) - shift_);
    }
    lastShift = shift_;
    fault_(x, tolerance);
  }

 private:
  Fault fault_;
  double shift_ = 0;
};

/// The diagonal system with B = 1 and C = 1^T, without entries that would prove it stable.
Outcome solveWith(const Fault& fault, Equation equation, int order, const Settings& settings) {
  const Distribution rows(order, Setup::Rows::Even);
  const auto A = rcp(new DefaultMatrix(rows.map, 1));
  for (int i = 0; i < rows.localRows(); ++i) {
    const DefaultGlobalOrdinal row = rows.rowOf(i);
    const double value = eigenvalue(row);
    A->insertGlobalValues(row, 1, &value, &row);
  }
  A->fillComplete();
  const auto ones = rcp(new DefaultMultiVector(rows.map, 1));
  ones->putScalar(1);
  const auto problem = rcp(new Problem<>(equation));
  problem->setA(rcp(new Opaque(A, true)));
  problem->setB(ones);
  problem->setCTranspose(ones);
  problem->setShiftedSolver([&] { return rcp(new DiagonalSolver(fault)); });
  return solve(problem, settings + Settings{{"Galerkin Projection", "Never"}}, rows, -1,
               order < 100);
}

DenseSystem denseForm(int order) {
  DenseSystem system;
  system.A = Matrix(order, order);
  system.B = Matrix(order, 1);
  for (int i = 0; i < order; ++i) {
    system.A(i, i) = eigenvalue(i);
    system.B(i, 0) = 1;
  }
  system.C = system.B.transposed();
  return system;
}

TEUCHOS_UNIT_TEST(Fallbacks, NewtonTakesOverFromRadiUnlessRadiWasAskedFor) {
  int calls = 0;
  const Fault failsTwice = [&](DefaultMultiVector& /*x*/, double /*tolerance*/) {
    if (++calls <= 2) throw std::runtime_error("not yet");
  };
  const Outcome outcome = solveWith(failsTwice, Equation::Riccati, 30, {});
  TEST_CONTAINS(outcome.printed, "RADI ended as shifted solve failed; trying Newton");
  TEST_EQUALITY(outcome.report.method, "Newton R-GADI");
  TEST_MATCHES(denseForm(30), outcome);
  // The report has the steps of the method that gave the result, and the times of both.
  TEST_COMPARE(outcome.report.shifts.size(), >, 0U);
  TEST_EQUALITY(static_cast<int>(outcome.report.innerIterations.size()), outcome.report.iterations);
  TEST_PHASES_ADD_UP(outcome.report);
  calls = 0;
  const Outcome asked = solveWith(failsTwice, Equation::Riccati, 30, {{"Method", "RADI"}});
  TEST_EQUALITY(asked.status(), "shifted solve failed");
}

TEUCHOS_UNIT_TEST(Fallbacks, TheShiftsInTheReportAreThoseOfTheMethodThatGaveTheResult) {
  int calls = 0;
  std::set<double> afterwards, reported;
  const Fault failsLater = [&](DefaultMultiVector& /*x*/, double /*tolerance*/) {
    if (++calls == 6 || calls == 7) throw std::runtime_error("not now");
    if (calls > 7) afterwards.insert(lastShift);
  };
  const Outcome outcome = solveWith(failsLater, Equation::Riccati, 30, {});
  TEST_CONTAINS(outcome.printed, "     2  residual");
  TEST_EQUALITY(outcome.report.method, "Newton R-GADI");
  for (const Complex shift : outcome.report.shifts) reported.insert(shift.real());
  TEST_ASSERT(reported.size() > 1 && std::includes(afterwards.begin(), afterwards.end(),
                                                   reported.begin(), reported.end()));
}

// With a shift far too large, hundreds of steps add the same error, each within its tolerance.
TEUCHOS_UNIT_TEST(Fallbacks, InnerErrorsThatAddUpBringARestartWithTighterSolves) {
  const Fault biased = [](DefaultMultiVector& x, double tolerance) { x.scale(1 - tolerance); };
  const Outcome outcome = solveWith(biased, Equation::Lyapunov, 30, {{"Shifts/Values", "30"}});
  TEST_CONTAINS(outcome.printed, "starting again with tighter ones");
  TEST_MATCHES(denseForm(30), outcome);
}

// Only the probe has two columns, and the order is too high for all eigenvalues.
TEUCHOS_UNIT_TEST(Fallbacks, ALoopThatCannotBeCheckedIsNoSuccess) {
  const Fault oneColumnOnly = [](DefaultMultiVector& x, double /*tolerance*/) {
    if (x.getNumVectors() > 1) throw std::runtime_error("one column only");
  };
  const Outcome outcome = solveWith(oneColumnOnly, Equation::Riccati, 2600, {});
  TEST_EQUALITY(outcome.status(), "stability unknown");
  TEST_EQUALITY(toString(outcome.report.closedLoop), "unknown");
  TEST_COMPARE(outcome.report.residual, <=, 1e-10);
  TEST_CONTAINS(outcome.report.message, "set Solver/Check Stability to Never");
  TEST_EQUALITY(
      solveWith(oneColumnOnly, Equation::Riccati, 2600, {{"Check Stability", "Never"}}).status(),
      "converged");
}

// A random network has much fill, so Auto expects Krylov methods to win. It is given none that
// suits conductances of eight decades.
TEUCHOS_UNIT_TEST(Fallbacks, AutoChangesToDirectSolvesIfKrylovMethodsCostTooMuch) {
  constexpr int order = 4500;
  Random random(3);
  std::vector<std::map<DefaultGlobalOrdinal, double>> entries(order);
  for (int k = 0; k < 3 * order; ++k) {
    const int i = k % order, j = random.integer(0, order - 1);
    const double conductance = std::pow(10, random.uniform(0, 8));
    for (const auto& [from, to] : {std::pair{i, j}, {j, i}}) {
      entries[from][to] += conductance;
      entries[from][from] -= conductance + 1;
    }
  }
  const Distribution rows(order, Setup::Rows::Even);
  const auto A = rcp(new DefaultMatrix(rows.map, 30));
  for (int i = 0; i < rows.localRows(); ++i)
    for (const auto& [column, value] : entries[rows.rowOf(i)])
      A->insertGlobalValues(rows.rowOf(i), 1, &value, &column);
  A->fillComplete();
  const Matrix b = random.matrix(order, 1);
  const auto problem = rcp(new Problem<>(Equation::Lyapunov));
  problem->setA(A);
  problem->setB(rows.tall(b));

  const Outcome outcome =
      solve(problem, {{"Shifted Solver/Preconditioner", "None"}, {"Convergence Tolerance", "1e-6"}},
            rows, -1, false);
  TEST_CONTAINS(outcome.printed, "Shifted solves: Belos CG");
  TEST_CONTAINS(outcome.printed, "so shifted solves change to");
  TEST_EQUALITY(outcome.status(), "converged");
  // The trace of the equation: 2 tr(Z^T A Z) + b^T b = 0.
  DefaultMultiVector AZ(rows.map, outcome.Z.columns());
  A->apply(*rows.tall(outcome.Z), AZ);
  const Matrix small = transposeTimes(outcome.Z, rows.gathered(AZ));
  double trace = 0;
  for (int j = 0; j < small.columns(); ++j) trace += small(j, j);
  TEST_FLOATING_EQUALITY(-2 * trace, transposeTimes(b, b)(0, 0), 1e-4);
}

}  // namespace
