#pragma once

#include <vector>

#include "RGADI_MatrixEquation.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

/// A model after some transformations, and the links through them. All of it is collective.
class ModelChain {
 public:
  ModelChain(Model given, const Context& context,
             std::initializer_list<Transformation*> transformations);

  const System& system() const { return *model_.system; }
  const Model& model() const { return model_; }
  /// Takes other operands for the given system. For a chain whose links map them all.
  void replaceOperands(Operands given, Observer& observer);

  Block restoreFactor(Block Z, bool observability) const;
  void restore(Solution& solution) const;

 private:
  Model model_;
  std::vector<std::unique_ptr<Link>> links_;  ///< The last transformation's first.
};

/// The first part of the chain, which changes A and E. It serves every equation of the system.
ModelChain preparedSystem(Model given, const Context& context);

/// The rest of the chain, for one equation. Throws InputError for operands that cannot be used.
class StandardForm : public ModelChain {
 public:
  StandardForm(const Model& prepared, const Context& context);

  int solvedColumns() const;
  MatrixEquation equation(ShiftedSolves& solves) const;
  const Block& initialFeedback() const { return model().operands.initialFeedbackTranspose; }
};

}  // namespace RGADI::Details
