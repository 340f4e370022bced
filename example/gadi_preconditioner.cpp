// Adds GADI for linear systems: one step of GADI-HS as a preconditioner for Belos's GMRES.
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

namespace {

using MultiVector = Tpetra::MultiVector<>;
using Operator = Tpetra::Operator<>;

/// For A X = B; -1 if GMRES does not converge.
int gmresIterations(const RGADI::GallerySystem& system,
                    const Teuchos::RCP<const Operator>& preconditioner) {
  const auto X = Teuchos::rcp(new MultiVector(system.B->getMap(), system.B->getNumVectors()));
  const auto problem =
      Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(system.A, X, system.B));
  problem->setRightPrec(preconditioner);
  problem->setProblem();
  Belos::PseudoBlockGmresSolMgr<double, MultiVector, Operator> gmres(problem,
                                                                     Teuchos::parameterList());
  return gmres.solve() == Belos::Converged ? gmres.getNumIters() : -1;
}

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto system = RGADI::makeGallerySystem("convdiff2d", 40, comm);

  const int plain = gmresIterations(system, Teuchos::null);
  const int preconditioned =
      gmresIterations(system, Teuchos::rcp(new RGADI::GadiOperator<>(system.A)));
  if (comm->getRank() == 0)
    std::cout << "GMRES takes " << plain << " iterations alone and " << preconditioned
              << " with GADI-HS\n";
  return 0 < preconditioned && preconditioned < plain ? 0 : 1;
}
