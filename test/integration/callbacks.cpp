#include <Tpetra_Core.hpp>
#include <regex>

#include "FileTesting.hpp"
#include "RGADI.hpp"
#include "RGADI_Terminal.hpp"

namespace {

using namespace RGADI;
using namespace RGADI::Testing;

Teuchos::RCP<Problem<>> plate(Equation equation) {
  const GallerySystem system = makeGallerySystem("heat2d", 20, Tpetra::getDefaultComm());
  const auto problem = Teuchos::rcp(new Problem<>(equation));
  problem->setA(system.A);
  problem->setB(system.B);
  problem->setCTranspose(system.CTranspose);
  return problem;
}

bool isLastRank() {
  return Tpetra::getDefaultComm()->getRank() + 1 == Tpetra::getDefaultComm()->getSize();
}

NextStep stopAtThird(const Progress& progress) {
  return progress.iteration == 3 ? NextStep::Stop : NextStep::Continue;
}

TEUCHOS_UNIT_TEST(Callback, SeesEveryResidual) {
  SolverManager<> solver(plate(Equation::Riccati));
  std::vector<double> seen;
  solver.setIterationCallback([&](const Progress& progress) {
    seen.push_back(progress.residual);
    TEST_EQUALITY(progress.iteration, static_cast<int>(seen.size()));
    return NextStep::Continue;
  });
  const Status status = solver.solve();
  TEST_ASSERT(status == Status::Converged && seen.size() > 3);
  TEST_COMPARE_ARRAYS(seen, solver.getReport().history);
}

TEUCHOS_UNIT_TEST(Callback, OnOneRankStopsAllWithTheBestIterate) {
  for (const Equation equation : {Equation::Lyapunov, Equation::Riccati}) {
    SolverManager<> solver(plate(equation));
    if (isLastRank()) solver.setIterationCallback(stopAtThird);
    const Status status = solver.solve();
    TEST_EQUALITY(toString(status), "interrupted");
    TEST_EQUALITY(solver.getNumIters(), 3);
    TEST_COMPARE(solver.achievedTol(), <, 0.9);
    solver.setIterationCallback({});
    const Status again = solver.solve();
    TEST_EQUALITY(toString(again), "converged");
  }
}

TEUCHOS_UNIT_TEST(Callback, StopsAReductionAndIsNotCalledAgain) {
  BalancedTruncation<> truncation(plate(Equation::Lyapunov));
  int calls = 0;
  truncation.setIterationCallback([&](const Progress& progress) {
    ++calls;
    return isLastRank() ? stopAtThird(progress) : NextStep::Continue;
  });
  const Status status = truncation.solve();
  TEST_EQUALITY(toString(status), "interrupted");
  TEST_EQUALITY(calls, 3);
}

TEUCHOS_UNIT_TEST(Callback, AnExceptionOnOneRankReachesAll) {
  SolverManager<> solver(plate(Equation::Lyapunov));
  solver.setIterationCallback([](const Progress& /*progress*/) {
    if (isLastRank()) throw std::domain_error("Mine.");
    return NextStep::Continue;
  });
  std::string message;
  try {
    solver.solve();
  } catch (const std::exception& error) {
    message = error.what();
  }
  TEST_CONTAINS(message, isLastRank() ? "Mine." : "A callback threw on rank");
  TEST_EQUALITY(solver.getNumIters(), 1);
}

TEUCHOS_UNIT_TEST(Terminal, ShowsALongRunInFewLines) {
  const auto comm = Tpetra::getDefaultComm();
  std::ostringstream printed;
  Details::Terminal terminal(*comm, printed, Details::Terminal::Detail::Iterations, {});
  for (int iteration = 1; iteration <= 3000; ++iteration)
    terminal.progress(iteration, 2e-6, 1e-10, "shift 3");
  const std::string lines = Details::broadcastText(*comm, 0, printed.str());
  TEST_COMPARE(std::count(lines.begin(), lines.end(), '\n'), <, 100);
  TEST_ASSERT(
      std::regex_search(lines, std::regex(R"(3000  residual 2.00e-06 +56% +\d+\.\d s  shift 3)")));
}

}  // namespace
