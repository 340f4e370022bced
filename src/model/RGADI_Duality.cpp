#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

// The controllability equation is the observability equation of (A^T, E^T) with C^T = B. The pencil
// does the transposing, so only the operands change places.
std::unique_ptr<WayBack> transposeForDual(Model& model, const Context& /*context*/) {
  Operands& operands = model.operands;
  if (!operands.observability) operands.CTranspose = operands.B;
  if (operands.equation != Equation::Riccati) operands.B = operands.initialFeedbackTranspose = {};
  return nullptr;
}

}  // namespace RGADI::Details
