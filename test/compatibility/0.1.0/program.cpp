// An application written against release 0.1.0, which uses each of its public names and headers.
// Its argument is the folder of this file.
#include <RGADI.hpp>
#include <RGADI_BalancedTruncation.hpp>
#include <RGADI_BalancedTruncation_decl.hpp>
#include <RGADI_Compatibility.hpp>
#include <RGADI_Error.hpp>
#include <RGADI_FeedbackOperator.hpp>
#include <RGADI_GadiOperator.hpp>
#include <RGADI_GadiOperator_decl.hpp>
#include <RGADI_Gallery.hpp>
#include <RGADI_GalleryCase.hpp>
#include <RGADI_LowRankOperator.hpp>
#include <RGADI_MatrixFiles.hpp>
#include <RGADI_Problem.hpp>
#include <RGADI_ReducedSystem.hpp>
#include <RGADI_Report.hpp>
#include <RGADI_ShiftedSolver.hpp>
#include <RGADI_SolverFactory.hpp>
#include <RGADI_SolverManager.hpp>
#include <RGADI_SolverManager_decl.hpp>
#include <RGADI_Timing.hpp>
#include <RGADI_Types.hpp>

#include <RGADI_config.h>
#include <Tpetra_Core.hpp>
#include <cstdio>
#include <iostream>

#define CHECK(condition) check(condition, #condition, __LINE__)

namespace {

using namespace RGADI;
using Teuchos::RCP;
using Teuchos::rcp;
using Comm = Teuchos::Comm<int>;
using Vectors = DefaultMultiVector;
using FullProblem = Problem<DefaultScalar, DefaultLocalOrdinal, DefaultGlobalOrdinal, DefaultNode>;

int failures = 0;

void check(bool holds, const char* condition, int line) {
  if (!holds) std::cerr << "Line " << line << " fails: " << condition << '\n';
  failures += holds ? 0 : 1;
}

bool near(double value, double exact) { return std::abs(value - exact) <= 1e-7 * std::abs(exact); }

RCP<Vectors> ones(const RCP<const DefaultMap>& map) {
  auto x = rcp(new Vectors(map, 1));
  x->putScalar(1);
  return x;
}

/// 1^T op 1
double total(const Tpetra::Operator<>& op) {
  Vectors y(op.getRangeMap(), 1);
  op.apply(*ones(op.getDomainMap()), y);
  return y.getVector(0)->dot(*ones(y.getMap())->getVector(0));
}

RCP<DefaultMatrix> identityTimes(double value, const RCP<const DefaultMap>& map) {
  auto matrix = rcp(new DefaultMatrix(map, 1));
  for (DefaultGlobalOrdinal i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i)
    matrix->insertGlobalValues(i, 1, &value, &i);
  matrix->fillComplete();
  return matrix;
}

/// For A = -I and E = I.
class OwnSolver : public ShiftedSolver<> {
 public:
  void initialize() override {}
  void compute(std::complex<double> shift) override { shift_ = shift.real(); }
  void apply(const MultiVector& b, MultiVector& xReal, MultiVector* /*xImaginary*/,
             Teuchos::ETransp /*mode*/, double /*tolerance*/) const override {
    xReal.scale(-1 / (1 + shift_), b);
  }
  bool supportsComplexShifts() const override { return false; }

 private:
  double shift_ = 0;
};

/// x' = -x + 1 u, y = 1^T x, with four states.
RCP<FullProblem> decay(Equation equation, const RCP<const Comm>& comm) {
  const RCP<const DefaultMap> map = rcp(new DefaultMap(4, 0, comm));
  auto problem = rcp(new FullProblem(equation));
  problem->setA(FullProblem::OperatorPtr(identityTimes(-1, map)));
  problem->setB(FullProblem::MultiVectorPtr(ones(map)));
  problem->setCTranspose(ones(map));
  return problem;
}

void useNames() {
  CHECK(!std::string(RGADI_VERSION).empty());
  std::string names;
  for (const Status status :
       {Status::Converged, Status::MaximumIterations, Status::Stagnated, Status::Diverged,
        Status::Unstable, Status::NotStabilizable, Status::StabilityUnknown, Status::Singular,
        Status::ShiftedSolveFailed, Status::Interrupted})
    names += std::to_string(static_cast<int>(status)) + toString(status);
  for (const ClosedLoop loop :
       {ClosedLoop::NotChecked, ClosedLoop::Stable, ClosedLoop::Unknown, ClosedLoop::Unstable})
    names += std::to_string(static_cast<int>(loop)) + toString(loop);
  CHECK(names ==
        "0converged1maximum iterations2stagnated3diverged4unstable5not stabilizable6stability "
        "unknown7singular8shifted solve failed9interrupted0not checked1stable2unknown3unstable");
  try {
    SolverManager<>().solve();
    CHECK(false);
  } catch (const InputError& error) {
    CHECK(*static_cast<const std::invalid_argument&>(error).what() != '\0');
  }
}

void useReport(const Report& report) {
  CHECK(report.status == Status::Converged && report.message.empty() && report.warnings.empty());
  CHECK(!report.equation.empty() && report.method == "Newton R-GADI");
  CHECK(!report.shiftedSolver.empty() && !report.extraction.empty());
  CHECK(report.residual <= 1e-10 && !report.residualFromRecurrence);
  CHECK(report.closedLoop == ClosedLoop::Stable && report.columns == 1);
  CHECK(report.iterations == static_cast<int>(report.history.size()));
  CHECK(!report.innerIterations.empty() && !report.shifts.empty());
  CHECK(report.factorizations > 0 && report.krylovIterations == 0);
  const Seconds& s = report.seconds;
  CHECK(near(s.analysis + s.factorization + s.solves + s.dense + s.verification, s.total));
}

void useRiccati(const RCP<const Comm>& comm) {
  const auto problem = decay(Equation::Riccati, comm);
  const auto map = problem->operands().A->getRangeMap();
  FullProblem::Weight two(1, 1);
  two(0, 0) = 2;
  problem->setF(identityTimes(1, map));
  problem->setE(identityTimes(1, map));
  problem->setQ(two);
  problem->setR(two);
  problem->setInitialFeedbackTranspose(ones(map));
  const FullProblem::Operands& given = problem->operands();
  CHECK(given.equation == Equation::Riccati && given.gramian == Gramian::Auto && given.negated);
  CHECK(!given.E.is_null() && !given.B.is_null() && !given.CTranspose.is_null());
  CHECK(given.Q(0, 0) == given.R(0, 0) && !given.initialFeedbackTranspose.is_null());
  CHECK(given.approximateA.is_null() && given.approximateE.is_null() && given.splitting.is_null());
  CHECK(!given.declaredSymmetric && !given.shiftedSolver);

  const SolverFactory<> factory;
  CHECK(factory.supportedSolverNames().at(1) == "R-GADI");
  const RCP<SolverFactory<>::Manager> solver =
      factory.create("Newton R-GADI", Teuchos::parameterList());
  solver->setProblem(RCP<const SolverManager<>::ProblemType>(problem));
  solver->setInterrupt([] { return false; });
  solver->setVerbLevel(Teuchos::VERB_LOW);
  solver->setOStream(Teuchos::getFancyOStream(Teuchos::rcpFromRef(std::cout)));
  CHECK(solver->solve() == Status::Converged);
  CHECK(solver->getNumIters() > 0 && solver->achievedTol() <= 1e-10);
  CHECK(solver->description().find("Newton R-GADI") != std::string::npos);
  useReport(solver->getReport());

  // X = x 1 1^T, with -2 x - 8 x^2 + 2 = 0.
  const double x = (std::sqrt(17.0) - 1) / 8;
  const RCP<const SolverManager<>::Solution> X = solver->getSolution();
  const RCP<const SolverManager<>::Feedback> K = solver->getFeedback();
  CHECK(near(total(*X), 16 * x) && near(total(*K), 8 * x));
  CHECK(X->hasTransposeApply() && K->hasTransposeApply() && X->getDiagonal().empty());
  CHECK(near(total(LowRankOperator<>(X->getFactor(), X->getRightFactor())), 16 * x));
  CHECK(near(total(LowRankOperator<>(X->getFactor(), std::vector<double>{-1})), -16 * x));
  CHECK(near(total(FeedbackOperator<>(K->getTranspose())), 8 * x));
}

void useLyapunov(const RCP<const Comm>& comm) {
  const auto problem = decay(Equation::Lyapunov, comm);
  const auto map = problem->operands().A->getRangeMap();
  const ShiftedSolver<>::Factory own = [] { return rcp(new OwnSolver); };
  problem->setShiftedSolver(FullProblem::SolverFactory(own));
  problem->setPreconditioningMatrices(FullProblem::MatrixPtr(identityTimes(-1, map)));
  problem->setPreconditioningMatrices(identityTimes(-1, map), identityTimes(1, map));
  problem->setSymmetric();
  const auto list = Teuchos::parameterList();
  list->set("Method", "R2-ADI");
  SolverManager<> solver(problem, list);
  Teuchos::ParameterListAcceptor& acceptor = solver;
  solver.setParameters(Teuchos::parameterList());
  CHECK(acceptor.getParameterList()->get<std::string>("Method") == "R2-ADI");
  CHECK(solver.getValidParameters()->isSublist("Shifts"));
  for (const Gramian gramian : {Gramian::Observability, Gramian::Controllability}) {
    problem->setGramian(gramian);
    CHECK(solver.solve() == Status::Converged && near(total(*solver.getTwoSidedIterate()), 8));
  }
  solver.setParameterList(Teuchos::parameterList());
  CHECK(solver.getNonconstParameterList()->get<std::string>("Method") == "Auto");
  CHECK(!solver.unsetParameterList().is_null() && solver.solve() == Status::Converged);
}

void useLinearSystem(const RCP<const Comm>& comm) {
  const auto problem = decay(Equation::LinearSystem, comm);
  const auto map = problem->operands().A->getRangeMap();
  problem->setSplitting(identityTimes(-0.5, map));
  SolverManager<> solver(problem);
  CHECK(solver.solve() == Status::Converged);
  const RCP<const SolverManager<>::MultiVector> x = solver.getLinearSolution();
  CHECK(near(x->getVector(0)->meanValue(), -1));
  const GadiOperator<>::MatrixPtr A = identityTimes(2, map);
  const GadiOperator<> gadi(A, Teuchos::parameterList(), 30, identityTimes(1, map));
  CHECK(gadi.getShift() > 0 && near(total(gadi), 2) && GadiOperator<>(A).getShift() > 0);
}

void useReduction(const RCP<const Comm>& comm) {
  const auto list = Teuchos::parameterList();
  list->sublist("Reduction").set("Order", 1).set("Frequency Samples", 3);
  BalancedTruncation<> reduction(Teuchos::null, list);
  reduction.setParameterList(list);
  reduction.setParameters(list);
  reduction.setProblem(RCP<BalancedTruncation<>::ProblemType>(decay(Equation::Lyapunov, comm)));
  reduction.setInterrupt([] { return false; });
  reduction.setVerbLevel(Teuchos::VERB_NONE);
  CHECK(reduction.getValidParameters()->isSublist("Solver"));
  CHECK(reduction.solve() == Status::Converged && !reduction.description().empty());
  CHECK(reduction.getNumIters() > 0 && reduction.achievedTol() == reduction.getReport().residual);
  const ReducedSystem& reduced = reduction.getReducedSystem();
  CHECK(reduced.order == 1 && reduced.stable && reduced.errorBound < 1e-6);
  CHECK(near(reduced.A(0, 0), -1) && near(reduced.B(0, 0) * reduced.C(0, 0), 4));
  CHECK(near(reduced.hankelSingularValues.at(0), 2));
  CHECK(reduced.controllability.status == reduced.observability.status);
  const RCP<const BalancedTruncation<>::MultiVector> left = reduction.getLeftBasis();
  CHECK(near(left->getVector(0)->dot(*reduction.getRightBasis()->getVector(0)), 1));
  const FrequencyResponse& response = reduction.getFrequencyResponse();
  CHECK(near(response.full.at(1), 4 / std::hypot(1, response.frequencies.at(1))));
  CHECK(near(response.reduced.at(1), response.full.at(1)) && response.error.at(1) < 1e-6);
}

void useFiles(const std::string& folder, const RCP<const Comm>& comm) {
  CHECK(galleryNames().at(4) == "heat2d" && galleryOrder("convdiff2d", 4) == 16);
  const RCP<const DefaultMap> map = makeGallerySystem("convdiff2d", 4, comm).A->getRowMap();
  const GallerySystem system = makeGallerySystem("convdiff2d", 4, rcp(new DefaultMap(*map)));
  const auto problem = rcp(new Problem<>(Equation::Riccati));
  problem->setA(system.A);
  problem->setB(system.B);
  problem->setCTranspose(system.CTranspose);
  SolverManager<> solver(problem);
  CHECK(solver.solve() == Status::Converged);
  const auto Z = readMultiVector(folder + "/stored/Z.mtx", map);
  const auto KTranspose = readMultiVector(folder + "/stored/K.mtx", map, Orientation::Transposed);
  CHECK(near(total(LowRankOperator<>(Z)), total(*solver.getSolution())));
  CHECK(near(total(FeedbackOperator<>(KTranspose)), total(*solver.getFeedback())));

  const std::string path = "release-0.1.0-" + std::to_string(comm->getSize()) + ".mtx";
  writeMatrix(path, *system.A);
  CHECK(near(total(*readMatrix(path, comm)), total(*system.A)));
  CHECK(near(total(*readMatrix(path, map)), total(*system.A)));
  CHECK(near(total(*readMatrix(path, rcp(new DefaultMap(*map)))), total(*system.A)));
  writeMultiVector(path, *Z, Orientation::AsStored);
  const Teuchos::SerialDenseMatrix<int, double> whole = readDenseMatrix(path, *comm);
  CHECK(whole == readDenseMatrix(folder + "/stored/Z.mtx", *comm));
  writeDenseMatrix(path, whole, *comm);
  CHECK(whole == readDenseMatrix(path, *comm));
  if (comm->getRank() == 0) std::remove(path.c_str());
}

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const RCP<const Comm> comm = Tpetra::getDefaultComm();
  useNames();
  useRiccati(comm);
  useLyapunov(comm);
  useLinearSystem(comm);
  useReduction(comm);
  useFiles(argc > 1 ? argv[1] : ".", comm);
  return failures == 0 ? 0 : 1;
}
