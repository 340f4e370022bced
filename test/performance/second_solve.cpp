// Times a second solve with a new C on the factorizations of the first.
//
//     second_solve [GALLERY NAME] [SIZE]
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto system = RGADI::makeGallerySystem(argc > 1 ? argv[1] : "heat3d",
                                               argc > 2 ? std::stoi(argv[2]) : 36, comm);
  // Outputs where the inputs are, and as large as the first.
  const auto other = Teuchos::rcp(new Tpetra::MultiVector<>(*system.B, Teuchos::Copy));
  other->scale(system.CTranspose->getVector(0)->norm2() / other->getVector(0)->norm2());
  for (const RGADI::Equation equation : {RGADI::Equation::Lyapunov, RGADI::Equation::Riccati}) {
    const auto problem = Teuchos::rcp(new RGADI::Problem<>(equation));
    problem->setA(system.A);
    problem->setE(system.E);
    problem->setB(system.B);
    RGADI::SolverManager<> solver(problem);
    solver.setReuse(RGADI::Reuse::Factorizations);
    for (const auto& CTranspose : {system.CTranspose, other}) {
      problem->setCTranspose(CTranspose);
      if (solver.solve() != RGADI::Status::Converged) return 1;
      const RGADI::Report& report = solver.getReport();
      if (comm->getRank() == 0)
        std::cout << report.equation << ": " << report.seconds.total << " s, "
                  << report.factorizations << " factorizations, " << report.shiftedSolver << "\n";
    }
  }
  return 0;
}
