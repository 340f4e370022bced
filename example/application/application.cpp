// Assembles the heat equation on a rod, and finds its controllability Gramian X from
// A X + X A^T + B B^T = 0.
#include <RGADI.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <cmath>
#include <iostream>

namespace {

using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<>;
using MultiVector = Tpetra::MultiVector<>;
using Index = Map::global_ordinal_type;

/// Second differences on the unit interval, with both ends held at zero.
Teuchos::RCP<Matrix> secondDifferences(const Teuchos::RCP<const Map>& map) {
  const Index n = map->getGlobalNumElements();
  const double scale = std::pow(n + 1.0, 2);
  const auto A = Teuchos::rcp(new Matrix(map, 3));
  for (Index row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row)
    for (Index column = std::max<Index>(row - 1, 0); column <= std::min(row + 1, n - 1); ++column) {
      const double value = column == row ? -2 * scale : scale;
      A->insertGlobalValues(row, 1, &value, &column);
    }
  A->fillComplete();
  return A;
}

}  // namespace

int main(int argc, char* argv[]) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const int n = 200;
  const auto map = Teuchos::rcp(new Map(n, 0, comm));
  const auto B = Teuchos::rcp(new MultiVector(map, 1));
  B->putScalar(1);

  const auto problem = Teuchos::rcp(new RGADI::Problem<>(RGADI::Equation::Lyapunov));
  problem->setA(secondDifferences(map));
  problem->setB(B);
  RGADI::SolverManager<> solver(problem);
  const RGADI::Status status = solver.solve();

  if (comm->getRank() == 0)
    std::cout << RGADI::toString(status) << ": X = Z Z^T with "
              << solver.getSolution()->getFactor()->getNumVectors()
              << " columns in Z, and a residual of " << solver.achievedTol() << '\n';
  return status == RGADI::Status::Converged ? 0 : 1;
}
