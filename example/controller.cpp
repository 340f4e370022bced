// A linear-quadratic controller, and a second one on the factorizations of the first.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto heat = RGADI::makeGallerySystem("heat2d", 60, Tpetra::getDefaultComm());

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Riccati));
  problem->setA(heat.A);  // a Tpetra::CrsMatrix
  problem->setB(heat.B);  // Tpetra::MultiVectors
  problem->setCTranspose(heat.CTranspose);
  problem->setR(0.01);
  RGADI::SolverManager<> solver(problem);
  solver.setReuse(RGADI::Reuse::Factorizations);
  if (solver.solve() != RGADI::Status::Converged) return 1;
  const auto K = solver.getFeedback();  // an operator, for u = -K x

  // Cheaper inputs make for a stronger feedback.
  const int factorizations = solver.getReport().factorizations;
  problem->setR(0.001);
  if (solver.solve() != RGADI::Status::Converged) return 1;
  const auto size = [](const auto& gain) { return gain->getTranspose()->getVector(0)->norm2(); };
  return size(solver.getFeedback()) > size(K) && solver.getReport().factorizations < factorizations
             ? 0
             : 1;
}
