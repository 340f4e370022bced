// Systems with a singular E go in as they are: eddy currents of index 1, and Stokes flow of
// index 2.
#include <RGADI.hpp>
#include <Teuchos_LAPACK.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

/// Reduces the system, and tests the error bound on its first input and output.
bool reduce(const std::string& name, int size) {
  const auto comm = Tpetra::getDefaultComm();
  const auto system = RGADI::makeGallerySystem(name, size, comm);
  const auto problem = Teuchos::rcp(new RGADI::Problem<>());
  problem->setA(system.A);
  problem->setE(system.E);
  problem->setB(system.B);
  problem->setCTranspose(system.CTranspose);
  RGADI::BalancedTruncation<> truncation(problem);
  if (truncation.solve() != RGADI::Status::Converged) return false;
  const RGADI::ReducedSystem& reduced = truncation.getReducedSystem();

  // The full system's gain at s = 1, from a plain sparse solve with E - A.
  const auto shifted = Teuchos::rcp_dynamic_cast<Tpetra::CrsMatrix<>>(system.A->add(
      1, *system.E, -1, system.A->getDomainMap(), system.A->getRangeMap(), Teuchos::null));
  Tpetra::MultiVector<> x(system.B->getMap(), system.B->getNumVectors());
  RGADI::createDirectSolver("KLU2", shifted)->solve(&x, system.B.get());
  const double full = system.CTranspose->getVector(0)->dot(*x.getVector(0));

  // The reduced system's, which includes the feedthrough D of the algebraic equations.
  Teuchos::SerialDenseMatrix<int, double> matrix(reduced.A), state(reduced.B);
  matrix *= -1;
  for (int i = 0; i < reduced.order; ++i) matrix(i, i) += 1;
  std::vector<int> pivots(reduced.order);
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(reduced.order, 1, matrix.values(), matrix.stride(),
                                      pivots.data(), state.values(), state.stride(), &info);
  double small = reduced.D(0, 0);
  for (int i = 0; i < reduced.order; ++i) small += reduced.C(0, i) * state(i, 0);

  if (comm->getRank() == 0)
    std::cout << name << " has " << truncation.getReport().structure << ". At order "
              << reduced.order << " the gain " << full << " is off by " << std::abs(full - small)
              << ", within " << reduced.errorBound << "\n";
  return std::abs(full - small) <= reduced.errorBound;
}

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  return reduce("eddy2d", 110) && reduce("stokes2d", 40) ? 0 : 1;
}
