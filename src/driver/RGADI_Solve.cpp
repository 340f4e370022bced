#include "RGADI_Solve.hpp"

#include <Teuchos_Time.hpp>

#include "RGADI_BalancedTruncation.hpp"
#include "RGADI_DistributedInput.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Gallery.hpp"
#include "RGADI_GalleryFormulas.hpp"
#include "RGADI_MatrixOutput.hpp"
#include "RGADI_OperandSizes.hpp"
#include "RGADI_SolverManager.hpp"
#include "RGADI_StopSignals.hpp"

namespace RGADI::Details {
namespace {

using Teuchos::RCP;
using Inputs = std::map<std::string, MatrixInput>;

template <class Work>
double secondsOf(const Comm& comm, const Work& work) {
  const double start = Teuchos::Time::wallTime();
  work();
  return maxOverRanks(comm, Teuchos::Time::wallTime() - start);
}

/// Reads all headers, so that sizes that disagree show before any matrix is read.
Inputs openInputs(const Job& job, const Comm& comm, RunFacts& facts) {
  std::map<std::string, OperandSize> sizes;
  if (!job.galleryName.empty()) {
    const auto formulas = makeGalleryCase(job.galleryName, job.gallerySize);
    const std::string source = text("gallery ", job.galleryName, " ", job.gallerySize);
    const long long n = formulas->order(), m = formulas->inputs();
    sizes = {{"A", {source, n, n}}, {"B", {source, n, m}}, {"C", {source, m, n}}};
  }
  Inputs inputs;
  for (const auto& [key, name] : job.operands) {
    const MatrixInput& input = inputs.try_emplace(key, name, comm).first->second;
    if (key == "A" || key == "F") input.requireRoomAsSparse();
    sizes[key] = {name, input.shape().rows, input.shape().columns};
  }
  checkOperandSizes(sizes);
  facts.unknowns = sizes.at(sizes.count("F") > 0 ? "F" : "A").rows;
  for (const auto& [key, size] : sizes) facts.inputs.emplace_back(key, size.source);
  return inputs;
}

void readOperand(const std::string& key, MatrixInput& input, const RCP<const DefaultMap>& map,
                 Problem<>& problem) {
  const auto transposed = [&] { return readMultiVector(input, map, Orientation::Transposed); };
  if (key == "A") problem.setA(readMatrix(input, map));
  if (key == "F") problem.setF(readMatrix(input, map));
  if (key == "E") problem.setE(readMatrix(input, map));
  if (key == "M") problem.setSplitting(readMatrix(input, map));
  if (key == "B") problem.setB(readMultiVector(input, map, Orientation::AsStored));
  if (key == "C") problem.setCTranspose(transposed());
  if (key == "Initial Feedback") problem.setInitialFeedbackTranspose(transposed());
  if (key == "Q") problem.setQ(input.readReplicated());
  if (key == "R") problem.setR(input.readReplicated());
}

RCP<const Problem<>> loadProblem(const Job& job, const RCP<const Comm>& comm, RunFacts& facts,
                                 const std::function<void(const std::string&)>& warn) {
  const bool lyapunov = job.type == Job::Type::Lyapunov;
  const bool linear = job.type == Job::Type::LinearSystem;
  const Equation matrixEquation =
      job.type == Job::Type::Riccati ? Equation::Riccati : Equation::Lyapunov;
  const auto problem =
      Teuchos::rcp(new Problem<>(linear ? Equation::LinearSystem : matrixEquation));
  if (lyapunov) {
    problem->setGramian(job.controllability ? Gramian::Controllability : Gramian::Observability);
  }
  Inputs inputs = openInputs(job, *comm, facts);
  RCP<const DefaultMap> map;
  if (job.galleryName.empty()) {
    map = evenMap(facts.unknowns, comm);
  } else {
    const GallerySystem system = makeGallerySystem(job.galleryName, job.gallerySize, comm);
    map = system.A->getRowMap();
    problem->setA(system.A);
    if (!lyapunov || job.controllability) problem->setB(system.B);
    if (!linear && !job.controllability) problem->setCTranspose(system.CTranspose);
  }
  for (auto& [key, input] : inputs) {
    readOperand(key, input, map, *problem);
    if (!input.warning().empty()) warn(input.warning());
  }
  return problem;
}

template <class Solver>
void run(Solver& solver, const Job& job, const Comm& comm, std::ostream& out, Outcome& outcome) {
  solver.setOStream(Teuchos::getFancyOStream(Teuchos::rcpFromRef(out)));
  solver.setVerbLevel(job.verbosity);
  solver.setInterrupt(StopSignals::received);
  outcome.facts.solveSeconds = secondsOf(comm, [&] { solver.solve(); });
  outcome.report = solver.getReport();
}

void addVectors(Outcome& outcome, const std::string& name,
                const RCP<const DefaultMultiVector>& vectors,
                Orientation orientation = Orientation::AsStored) {
  if (vectors.is_null()) return;
  // The driver's maps give each rank consecutive rows.
  using View = Teuchos::ArrayRCP<const double>;
  const auto owner = std::make_shared<std::pair<RCP<const DefaultMultiVector>, std::vector<View>>>(
      vectors, std::vector<View>());
  RowBlock block{sizeOf(*vectors->getMap()), vectors->getLocalLength(), {}};
  for (std::size_t j = 0; j < vectors->getNumVectors(); ++j)
    block.columns.push_back(owner->second.emplace_back(vectors->getData(j)).getRawPtr());
  outcome.matrices.push_back({name, block, orientation == Orientation::Transposed, owner});
}

void addDiagonal(Outcome& outcome, const std::string& name, const std::vector<double>& diagonal,
                 const Comm& comm) {
  const int order = static_cast<int>(diagonal.size());
  if (order == 0) return;
  const auto matrix = std::make_shared<Teuchos::SerialDenseMatrix<int, double>>(order, order);
  for (int i = 0; i < order; ++i) (*matrix)(i, i) = diagonal[i];
  outcome.matrices.push_back({name, replicatedRows(comm, *matrix), false, matrix});
}

void solveEquation(const RCP<const Problem<>>& problem, const Job& job, const Comm& comm,
                   std::ostream& out, Outcome& outcome) {
  SolverManager<> solver(problem, Teuchos::parameterList(job.parameters.sublist("Solver")));
  run(solver, job, comm, out, outcome);
  if (const auto X = solver.getSolution(); !X.is_null()) {
    addVectors(outcome, "Z", X->getFactor());
    addDiagonal(outcome, "D", X->getDiagonal(), comm);
  }
  if (const auto K = solver.getFeedback(); !K.is_null()) {
    addVectors(outcome, "K", K->getTranspose(), Orientation::Transposed);
  }
  addVectors(outcome, "X", solver.getLinearSolution());
}

void reduce(const RCP<const Problem<>>& problem, const Job& job, const Comm& comm,
            std::ostream& out, Outcome& outcome) {
  const auto parameters = Teuchos::parameterList(job.parameters);
  parameters->remove("Problem");
  parameters->remove("Output");
  BalancedTruncation<> truncation(problem, parameters);
  run(truncation, job, comm, out, outcome);
  outcome.reduced = truncation.getReducedSystem();
  outcome.response = truncation.getFrequencyResponse();
  if (!job.projectionBases) return;
  addVectors(outcome, "V", truncation.getRightBasis());
  addVectors(outcome, "W", truncation.getLeftBasis());
}

}  // namespace

Outcome solveJob(const Job& job, const RCP<const Comm>& comm, std::ostream& out,
                 const std::function<void(const std::string&)>& warn) {
  Outcome outcome;
  RCP<const Problem<>> problem;
  outcome.facts.readSeconds =
      secondsOf(*comm, [&] { problem = loadProblem(job, comm, outcome.facts, warn); });
  if (job.type == Job::Type::BalancedTruncation) {
    reduce(problem, job, *comm, out, outcome);
  } else {
    solveEquation(problem, job, *comm, out, outcome);
  }
  return outcome;
}

}  // namespace RGADI::Details
