#include "RGADI_ModelChain.hpp"

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

const Model& withCheckedOperands(const Model& model) {
  checkOperands(model.operands);
  return model;
}

}  // namespace

ModelChain preparedSystem(Model given, const Context& context) {
  return {std::move(given), context, {matchEquations, renumber, balanceStates}};
}

StandardForm::StandardForm(const Model& prepared, const Context& context)
    : ModelChain(withCheckedOperands(prepared), context,
                 {foldWeights, transposeForDual, scaleConstantTerm}) {}

ModelChain::ModelChain(Model given, const Context& context,
                       std::initializer_list<Transformation*> transformations)
    : model_(std::move(given)) {
  for (Transformation* transform : transformations)
    if (std::unique_ptr<WayBack> wayBack = transform(model_, context))
      waysBack_.insert(waysBack_.begin(), std::move(wayBack));
}

Block ModelChain::restoreFactor(Block Z, bool observability) const {
  for (const auto& wayBack : waysBack_)
    Z = observability ? wayBack->factor(Z) : wayBack->dualFactor(Z);
  return Z;
}

void ModelChain::restore(Solution& solution) const {
  const bool observability = model_.operands.observability;
  if (solution.left.empty()) {
    for (const auto& wayBack : waysBack_)
      solution.X.U = wayBack->ownFactor(solution.X.U, !observability);
  } else {
    for (Block* factor : {&solution.X.U, &solution.left, &solution.right})
      *factor = restoreFactor(std::move(*factor), observability);
  }
  for (const auto& wayBack : waysBack_) solution.G = wayBack->feedback(solution.G);
}

int StandardForm::solvedColumns() const {
  return model().operands.CTranspose.columns() + model().operands.B.columns();
}

MatrixEquation StandardForm::equation(ShiftedSolves& solves) const {
  const Operands& operands = model().operands;
  require(
      !operands.observability || solves.system().canTranspose(),
      "This equation needs products with A^T and E^T. Give the operators a transposed apply, or "
      "call Problem::setSymmetric if they are symmetric.");
  const Block& W = operands.CTranspose;
  return {Pencil(solves, operands.observability),
          W,
          operands.B,
          W.empty() ? 1 : squaredNorm2(W),
          operands.observability ? operands.equationScale : operands.stateScale,
          operands.observability ? operands.stateScale : operands.equationScale};
}

}  // namespace RGADI::Details
