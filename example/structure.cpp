// Adds a structure: a chain of masses and springs, given as M and K with Rayleigh damping.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  using Index = RGADI::DefaultGlobalOrdinal;
  const Index masses = 100;
  const double spring = 1e4;
  const auto map = Teuchos::rcp(new RGADI::DefaultMap(masses, 0, comm));

  // Both ends are held. A force acts on the first mass, and the last one's position is measured.
  const auto M = Teuchos::rcp(new RGADI::DefaultMatrix(map, 1));
  const auto K = Teuchos::rcp(new RGADI::DefaultMatrix(map, 3));
  const auto B = Teuchos::rcp(new RGADI::DefaultMultiVector(map, 1));
  const auto CTranspose = Teuchos::rcp(new RGADI::DefaultMultiVector(map, 1));
  for (Index i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
    M->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(i % 2 == 0 ? 1.0 : 2.0));
    for (Index j = std::max<Index>(i - 1, 0); j <= std::min(i + 1, masses - 1); ++j)
      K->insertGlobalValues(i, Teuchos::tuple(j), Teuchos::tuple(i == j ? 2 * spring : -spring));
    if (i == 0) B->replaceGlobalValue(i, 0, spring);
    if (i == masses - 1) CTranspose->replaceGlobalValue(i, 0, 1);
  }
  M->fillComplete();
  K->fillComplete();

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Riccati));
  problem->setMass(M);
  problem->setStiffness(K);
  problem->setRayleigh(0.1, 0.01);
  problem->setB(B);
  problem->setCTranspose(CTranspose);

  RGADI::SolverManager<> solver(problem);
  if (solver.solve() != RGADI::Status::Converged) return 1;

  // Each rank has the gains of its positions, and then those of their velocities.
  const auto gains = solver.getFeedback()->getTranspose();
  const double ofPositions = gains->offsetView(map, 0)->getVector(0)->norm2();
  const double ofVelocities = gains->offsetView(map, B->getLocalLength())->getVector(0)->norm2();
  if (comm->getRank() == 0)
    std::cout << "u = -G q - H q', with |G| = " << ofPositions << " and |H| = " << ofVelocities
              << '\n';
  return 0;
}
