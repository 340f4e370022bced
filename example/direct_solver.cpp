// RGADI's factorization on its own: a plain linear system A X = B, through Amesos2's interface.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto system = RGADI::makeGallerySystem("convdiff2d", 100, comm);
  Tpetra::MultiVector<> X(system.A->getDomainMap(), system.B->getNumVectors());

  const Teuchos::RCP<Amesos2::Solver<Tpetra::CrsMatrix<>, Tpetra::MultiVector<>>> solver =
      RGADI::createDirectSolver("Multifrontal", system.A);
  solver->symbolicFactorization().numericFactorization();
  solver->solve(&X, system.B.get());

  Tpetra::MultiVector<> residual(*system.B, Teuchos::Copy);
  system.A->apply(X, residual, Teuchos::NO_TRANS, -1, 1);
  const double error = residual.getVector(0)->norm2() / system.B->getVector(0)->norm2();
  if (comm->getRank() == 0)
    std::cout << solver->name() << " has a factor of " << solver->getStatus().getNnzLU()
              << " entries on a rank, and the residual " << error << "\n";
  return error < 1e-10 ? 0 : 1;
}
