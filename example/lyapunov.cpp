// The shortest use: the observability Gramian of a heat equation, A^T X + X A + C^T C = 0.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto heat = RGADI::makeGallerySystem("heat2d", 50, Tpetra::getDefaultComm());

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Lyapunov));
  problem->setA(heat.A);
  problem->setCTranspose(heat.CTranspose);

  RGADI::SolverManager<> solver(problem);
  solver.setVerbLevel(Teuchos::VERB_MEDIUM);
  // Afterwards, solver.getSolution()->getFactor() is the Z of X = Z Z^T.
  return solver.solve() == RGADI::Status::Converged ? 0 : 1;
}
