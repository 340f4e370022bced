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
  checkGivenOperands(given.operands);
  return {std::move(given),
          context,
          {findStructure, matchEquations, pairConstraints, dropRedundantConstraint, renumber,
           removeConstraints, balanceStates}};
}

StandardForm::StandardForm(const Model& prepared, const Context& context)
    : ModelChain(withCheckedOperands(prepared), context,
                 {transposeForDual, foldWeights, scaleConstantTerm}) {}

ModelChain::ModelChain(Model given, const Context& context,
                       std::initializer_list<Transformation*> transformations)
    : model_(std::move(given)) {
  for (Transformation* transform : transformations)
    if (std::unique_ptr<Link> link = transform(model_, context)) {
      link->forward(model_.operands, context.observer);
      links_.insert(links_.begin(), std::move(link));
    }
}

void ModelChain::replaceOperands(Operands given, Observer& observer) {
  checkGivenOperands(given);
  for (auto link = links_.rbegin(); link != links_.rend(); ++link)
    (*link)->forward(given, observer);
  model_.operands = std::move(given);
}

Block ModelChain::restoreFactor(Block Z, bool observability) const {
  for (const auto& link : links_) Z = observability ? link->factor(Z) : link->dualFactor(Z);
  return Z;
}

void ModelChain::restore(Solution& solution) const {
  const bool observability = model_.operands.observability;
  if (solution.left.empty()) {
    for (const auto& link : links_) solution.X.U = link->ownFactor(solution.X.U, !observability);
  } else {
    for (Block* factor : {&solution.X.U, &solution.left, &solution.right})
      *factor = restoreFactor(std::move(*factor), observability);
  }
  for (const auto& link : links_) solution.G = link->gain(solution.G, !observability);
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
  const Pencil open(solves, operands.observability);
  MatrixEquation equation{open.withFixedFeedback(operands.crossFeedback, operands.B),
                          operands.CTranspose,
                          operands.B,
                          1,
                          operands.observability ? operands.equationScale : operands.stateScale,
                          operands.observability ? operands.stateScale : operands.equationScale,
                          operands.negativePart};
  if (!equation.hasConstantTerm()) return equation;
  // Where S or D changes the constant term, the residual is to be small beside both forms of it.
  const auto norm = [&](const Block& scale) {
    const double own = symmetricNorm2(equation.constantTerm(), scale),
                 outputs = symmetricNorm2(operands.outputTerm, scale);
    return outputs > 0 ? std::min(own, outputs) : own;
  };
  equation.constantNorm = norm({});
  equation.usersConstantNorm =
      equation.residualScale.empty() ? equation.constantNorm : norm(equation.residualScale);
  return equation;
}

}  // namespace RGADI::Details
