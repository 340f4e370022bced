#include <numeric>

#include "RGADI_ReductionMethod.hpp"

namespace RGADI::Details {

namespace {

std::array<Operands, 2> gramianEquations(const Operands& system) {
  std::array<Operands, 2> equations{system, system};
  for (Operands& operands : equations) operands.equation = Equation::Lyapunov;
  equations[0].observability = false;
  equations[1].observability = true;
  return equations;
}

double twiceTheDroppedValues(const std::vector<double>& values, int order) {
  return 2 * std::accumulate(values.rbegin(), values.rend() - order, 0.0);
}

}  // namespace

const ReductionMethod& balancedTruncation() {
  static const ReductionMethod method{"Balanced truncation", gramianEquations,
                                      twiceTheDroppedValues};
  return method;
}

}  // namespace RGADI::Details
