// Adds an A without entries. It is the square of a matrix, as in a plate's equation, and the
// product is never formed. A method and its parameters come through the factory.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>

namespace {

/// A = L - c L^2 for a Laplacian L.
class Stiffened : public Tpetra::Operator<> {
 public:
  Stiffened(const Teuchos::RCP<const Tpetra::CrsMatrix<>>& L, double c) : L_(L), c_(c) {}

  Teuchos::RCP<const Tpetra::Map<>> getDomainMap() const override { return L_->getDomainMap(); }
  Teuchos::RCP<const Tpetra::Map<>> getRangeMap() const override { return L_->getRangeMap(); }

  void apply(const Tpetra::MultiVector<>& x, Tpetra::MultiVector<>& y, Teuchos::ETransp /*mode*/,
             double alpha, double beta) const override {
    Tpetra::MultiVector<> inner(x, Teuchos::Copy);
    L_->apply(x, inner, Teuchos::NO_TRANS, -c_, 1);
    L_->apply(inner, y, Teuchos::NO_TRANS, alpha, beta);
  }

 private:
  Teuchos::RCP<const Tpetra::CrsMatrix<>> L_;
  double c_;
};

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto heat = RGADI::makeGallerySystem("heat2d", 30, Tpetra::getDefaultComm());

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Lyapunov));
  problem->setA(Teuchos::rcp(new Stiffened(heat.A, 1e-3)));
  problem->setCTranspose(heat.CTranspose);
  problem->setSymmetric();
  // Optional: preconditioners are built from a matrix that is close to A.
  problem->setPreconditioningMatrices(heat.A);

  const auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", 1e-8);
  const auto solver = RGADI::SolverFactory<>().create("R-GADI", parameters);
  solver->setProblem(problem);
  solver->setVerbLevel(Teuchos::VERB_LOW);
  return solver->solve() == RGADI::Status::Converged ? 0 : 1;
}
