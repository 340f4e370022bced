#include "RGADI_DenseForm.hpp"

namespace RGADI::Details {

DenseEquation densify(const MatrixEquation& equation) {
  const System& system = equation.pencil.system();
  const int n = static_cast<int>(system.order());
  const Block identity = distribute(system.shape(), Matrix::identity(n));
  const auto whole = [&](const Block& x) { return x.empty() ? Matrix(n, 0) : replicate(x); };
  return {whole(equation.pencil.applyM(identity)),
          system.hasMass() ? whole(equation.pencil.applyN(identity)) : Matrix(), whole(equation.B),
          whole(equation.W)};
}

}  // namespace RGADI::Details
