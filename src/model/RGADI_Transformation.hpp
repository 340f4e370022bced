#pragma once

#include "RGADI_Context.hpp"
#include "RGADI_Operands.hpp"
#include "RGADI_System.hpp"

namespace RGADI::Details {

/// A problem at some point of its way from the user's form to the standard one.
struct Model {
  std::shared_ptr<const System> system;
  Operands operands;
};

/// Maps the results for a transformed model to those for the model before. All of it is collective.
class WayBack {
 public:
  virtual ~WayBack() = default;
  /// A factor of X or a left basis, and one of the controllability Gramian or a right basis.
  virtual Block factor(const Block& Z) const { return Z; }
  virtual Block dualFactor(const Block& Z) const { return factor(Z); }
  /// Either of them, for a Z that nothing else refers to, and that may be overwritten.
  virtual Block ownFactor(const Block& Z, bool dual) const {
    return dual ? dualFactor(Z) : factor(Z);
  }
  /// K^T
  virtual Block feedback(const Block& G) const { return G; }
};

/// Collective: replaces the model by an equivalent one, and changes no block in place. The way back
/// is null if the results are the same for both.
using Transformation = std::unique_ptr<WayBack>(Model& model, const Context& context);

// Each is in a file of its own, and RGADI_ModelChain.cpp gives their order.
Transformation matchEquations, renumber, balanceStates, foldWeights, transposeForDual,
    scaleConstantTerm;

}  // namespace RGADI::Details
