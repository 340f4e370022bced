#pragma once

#include <vector>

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
  /// The same for the equation of the operands. Z may be overwritten if nothing else refers to it.
  Block restoreSolution(Block Z, bool mayOverwrite) const;
  Block restoreGain(Block G) const;

 private:
  Model model_;
  std::vector<std::unique_ptr<Link>> links_;  ///< The last transformation's first.
};

/// The first part of the chain, which changes A and E. It serves every equation of the system.
ModelChain preparedSystem(Model given, const Context& context);

}  // namespace RGADI::Details
