// Adds a Riccati equation and its feedback: the heat equation cools faster under u = -K x.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

namespace {

using MultiVector = Tpetra::MultiVector<>;

/// ||x(0.1)|| for x' = A x + B u from x = 1, by explicit Euler steps. Without a K, u = 0.
double finalNorm(const RGADI::GallerySystem& system, const Tpetra::Operator<>* K) {
  const double step = 2e-4;
  Tpetra::Vector<> x(system.A->getRangeMap()), rate(system.A->getRangeMap());
  x.putScalar(1);
  for (int i = 0; i < 500; ++i) {
    system.A->apply(x, rate);
    if (K != nullptr) {
      MultiVector Kx(K->getRangeMap(), 1);
      K->apply(x, Kx);
      rate.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, -1, *system.B, Kx, 1);
    }
    x.update(step, rate, 1);
  }
  return x.norm2();
}

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto heat = RGADI::makeGallerySystem("heat2d", 24, comm);

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Riccati));
  problem->setA(heat.A);
  problem->setB(heat.B);
  problem->setCTranspose(heat.CTranspose);
  RGADI::SolverManager<> solver(problem);
  if (solver.solve() != RGADI::Status::Converged) return 1;

  const double open = finalNorm(heat, nullptr);
  const double closed = finalNorm(heat, solver.getFeedback().get());
  if (comm->getRank() == 0)
    std::cout << "||x(0.1)|| is " << open << " in open loop and " << closed << " in closed loop\n";
  return closed < 0.5 * open ? 0 : 1;
}
