// An application written against release a462765. It includes each public header, and uses each
// public name that the release added; ../0.1.0/program.cpp uses the others. Its argument is the
// folder of this file.
#include <RGADI.hpp>
#include <RGADI_BalancedTruncation.hpp>
#include <RGADI_BalancedTruncation_decl.hpp>
#include <RGADI_Compatibility.hpp>
#include <RGADI_DirectSolver.hpp>
#include <RGADI_Error.hpp>
#include <RGADI_FeedbackOperator.hpp>
#include <RGADI_GadiOperator.hpp>
#include <RGADI_GadiOperator_decl.hpp>
#include <RGADI_Gallery.hpp>
#include <RGADI_GalleryCase.hpp>
#include <RGADI_LowRankOperator.hpp>
#include <RGADI_MatrixFiles.hpp>
#include <RGADI_Problem.hpp>
#include <RGADI_Progress.hpp>
#include <RGADI_ReducedSystem.hpp>
#include <RGADI_Report.hpp>
#include <RGADI_Reuse.hpp>
#include <RGADI_ShiftedSolver.hpp>
#include <RGADI_SolverBase.hpp>
#include <RGADI_SolverFactory.hpp>
#include <RGADI_SolverManager.hpp>
#include <RGADI_SolverManager_decl.hpp>
#include <RGADI_Timing.hpp>
#include <RGADI_Types.hpp>

#include <RGADI_config.h>
#include <Tpetra_Core.hpp>
#include <iostream>

#define CHECK(condition) check(condition, #condition, __LINE__)

namespace {

using namespace RGADI;
using Teuchos::RCP;
using Teuchos::rcp;
using Comm = Teuchos::Comm<int>;
using Vectors = DefaultMultiVector;

int failures = 0;

void check(bool holds, const char* condition, int line) {
  if (!holds) std::cerr << "Line " << line << " fails: " << condition << '\n';
  failures += holds ? 0 : 1;
}

bool near(double value, double exact) { return std::abs(value - exact) <= 1e-7 * std::abs(exact); }

RCP<Vectors> filled(const RCP<const DefaultMap>& map, double value) {
  auto x = rcp(new Vectors(map, 1));
  x->putScalar(value);
  return x;
}

/// 1^T op 1
double total(const Tpetra::Operator<>& op) {
  Vectors y(op.getRangeMap(), 1);
  op.apply(*filled(op.getDomainMap(), 1), y);
  return y.getVector(0)->dot(*filled(y.getMap(), 1)->getVector(0));
}

RCP<DefaultMatrix> identityTimes(double value, const RCP<const DefaultMap>& map) {
  auto matrix = rcp(new DefaultMatrix(map, 1));
  for (DefaultGlobalOrdinal i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i)
    matrix->insertGlobalValues(i, 1, &value, &i);
  matrix->fillComplete();
  return matrix;
}

Problem<>::Weight scalar(double value) {
  Problem<>::Weight weight(1, 1);
  weight(0, 0) = value;
  return weight;
}

/// x' = -x + 1 u, y = 1^T x, with four states.
RCP<Problem<>> decay(Equation equation, const RCP<const DefaultMap>& map) {
  auto problem = rcp(new Problem<>(equation));
  problem->setA(identityTimes(-1, map));
  problem->setB(filled(map, 1));
  problem->setCTranspose(filled(map, 1));
  return problem;
}

RCP<Problem<>> problemOf(Equation equation, const GallerySystem& system) {
  auto problem = rcp(new Problem<>(equation));
  problem->setA(system.A);
  if (!system.E.is_null()) problem->setE(system.E);
  problem->setB(system.B);
  problem->setCTranspose(system.CTranspose);
  return problem;
}

void useWeights(const RCP<const DefaultMap>& map) {
  const auto problem = decay(Equation::Riccati, map);
  problem->setQ(3);
  problem->setR(1.0);
  problem->setD(scalar(1));
  problem->setS(filled(map, -3));
  const Problem<>::Operands& given = problem->operands();
  CHECK(given.multipleQ == 3.0 && given.multipleR == 1.0 && given.D(0, 0) == 1);
  CHECK(!given.S.is_null() && given.stateWeight.is_null());
  SolverManager<> solver(problem);
  CHECK(solver.solve() == Status::Converged);
  // S cancels C^T Q D. So X = x 1 1^T with -2 x - 4 x^2 + 3 = 0, and K = x 1^T.
  CHECK(near(total(*solver.getFeedback()), std::sqrt(13.0) - 1));
  const Report& report = solver.getReport();
  CHECK(report.solvedColumns >= 0 && report.backwardError < 1e-10 && report.structure == "regular");
  CHECK(!report.limitedByRounding && !report.estimatedError.has_value());

  const auto weighted = rcp(new Problem<>(Equation::Lyapunov));
  weighted->setA(identityTimes(-1, map));
  weighted->setStateWeight(identityTimes(6, map));
  solver.setProblem(weighted);
  CHECK(solver.solve() == Status::Converged && near(total(*solver.getSolution()), 12));
}

void useFilter(const RCP<const DefaultMap>& map) {
  CHECK(static_cast<int>(Equation::KalmanFilter) == 3);
  SolverManager<> solver(decay(Equation::KalmanFilter, map));
  CHECK(solver.solve() == Status::Converged);
  // X = x 1 1^T with -2 x - 16 x^2 + 1 = 0, and L = 4 x 1.
  const RCP<const Vectors> L = solver.getFilterGain();
  CHECK(near(L->getVector(0)->meanValue(), (std::sqrt(17.0) - 1) / 4));
}

void useCallbackAndReuse(const RCP<const Comm>& comm) {
  SolverManager<> solver(problemOf(Equation::Lyapunov, makeGallerySystem("heat2d", 30, comm)));
  Progress last;
  const IterationCallback stopAtTwo = [&](const Progress& progress) {
    last = progress;
    return progress.iteration < 2 ? NextStep::Continue : NextStep::Stop;
  };
  solver.setIterationCallback(stopAtTwo);
  CHECK(solver.solve() == Status::Interrupted && last.iteration == 2);
  CHECK(last.residual > last.tolerance && last.tolerance > 0 && last.seconds >= 0);
  solver.setIterationCallback({});
  for (const Reuse reuse : {Reuse::Nothing, Reuse::Analysis, Reuse::Factorizations}) {
    solver.setReuse(reuse);
    CHECK(solver.solve() == Status::Converged);
  }
  const int first = solver.getReport().factorizations;
  CHECK(solver.solve() == Status::Converged && solver.getReport().factorizations < first);
}

void useReduction(const RCP<const DefaultMap>& map) {
  const auto problem = decay(Equation::Lyapunov, map);
  problem->setD(scalar(5));
  BalancedTruncation<> reduction(problem);
  reduction.setIterationCallback([](const Progress& /*progress*/) { return NextStep::Continue; });
  CHECK(reduction.solve() == Status::Converged && reduction.getReducedSystem().D(0, 0) == 5);
  CHECK(near(total(LowRankOperator<>(reduction.getControllabilityFactor())), 8));
  CHECK(near(total(LowRankOperator<>(reduction.getObservabilityFactor())), 8));
}

void useDescriptor(const RCP<const Comm>& comm) {
  const std::vector<std::string> names = descriptorGalleryNames();
  CHECK(std::count(names.begin(), names.end(), "stokes2d") == 1);
  SolverManager<> solver(problemOf(Equation::Riccati, makeGallerySystem("stokes2d", 4, comm)));
  CHECK(solver.solve() == Status::Converged);
  CHECK(solver.getReport().structure.find("index 2") != std::string::npos);
}

void useDirectSolver(const RCP<const DefaultMap>& map) {
  const std::vector<std::string> names = directSolverNames();
  const RCP<DefaultMatrix> A = identityTimes(2, map);
  for (const std::string name : {"Multifrontal", "KLU2"}) {
    CHECK(std::count(names.begin(), names.end(), name) == 1);
    const RCP<DirectSolver<>> solver =
        name == "KLU2" ? createDirectSolver(name, A) : createDirectSolver(name, A.getConst());
    const RCP<Vectors> x = filled(map, 0), b = filled(map, 1);
    solver->symbolicFactorization().numericFactorization().solve(x.get(), b.get());
    CHECK(near(x->getVector(0)->meanValue(), 0.5));
  }
}

void useStoredResults(const std::string& stored, const RCP<const Comm>& comm) {
  const GallerySystem system = makeGallerySystem("convdiff2d", 3, comm);
  const RCP<const DefaultMap> map = system.A->getRowMap();
  SolverManager<> solver(problemOf(Equation::Riccati, system));
  CHECK(solver.solve() == Status::Converged);
  std::vector<std::pair<std::string, std::string>> files{
      {"matrix-market/Z.mtx", "matrix-market/K.mtx"}, {"numpy/Z.npy", "numpy/K.npy"}};
#ifdef RGADI_HAVE_MATIO
  files.emplace_back("matlab/result.mat:Z", "matlab/result.mat:K");
  CHECK(readDenseMatrix(stored + "reduction/result.mat:A", *comm).numRows() == 2);
#endif
  for (const auto& [factor, feedback] : files) {
    const auto Z = readMultiVector(stored + factor, map);
    const auto KTranspose = readMultiVector(stored + feedback, map, Orientation::Transposed);
    CHECK(near(total(LowRankOperator<>(Z)), total(*solver.getSolution())));
    CHECK(near(total(FeedbackOperator<>(KTranspose)), total(*solver.getFeedback())));
  }
}

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const RCP<const Comm> comm = Tpetra::getDefaultComm();
  const RCP<const DefaultMap> map = rcp(new DefaultMap(4, 0, comm));
  useWeights(map);
  useFilter(map);
  useCallbackAndReuse(comm);
  useReduction(map);
  useDescriptor(comm);
  useDirectSolver(map);
  useStoredResults(std::string(argc > 1 ? argv[1] : ".") + "/stored/", comm);
  return failures == 0 ? 0 : 1;
}
