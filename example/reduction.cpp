// Adds model reduction: a small system whose transfer function is within a bound of the large
// one's.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto heat = RGADI::makeGallerySystem("heat2d", 50, comm);

  const auto problem = Teuchos::rcp(new RGADI::Problem<>());
  problem->setA(heat.A);
  problem->setB(heat.B);
  problem->setCTranspose(heat.CTranspose);

  const double bound = 1e-6;
  const auto parameters = Teuchos::parameterList();
  parameters->sublist("Reduction").set("Error Bound", bound);
  RGADI::BalancedTruncation<> truncation(problem, parameters);
  if (truncation.solve() != RGADI::Status::Converged) return 1;

  const RGADI::ReducedSystem& reduced = truncation.getReducedSystem();
  if (comm->getRank() == 0)
    std::cout << "Order " << reduced.order << ", with an error of at most " << reduced.errorBound
              << '\n';
  return reduced.errorBound <= bound ? 0 : 1;
}
