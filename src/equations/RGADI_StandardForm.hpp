#pragma once

#include "RGADI_ModelChain.hpp"
#include "RGADI_StandardEquation.hpp"

namespace RGADI::Details {

/// The part of the chain of transformations that belongs to one equation. Throws InputError for
/// operands that cannot be used.
class StandardForm : public ModelChain {
 public:
  StandardForm(const Model& prepared, const Context& context);

  int solvedColumns() const;
  StandardEquation equation(ShiftedSolves& solves) const;
  const Block& initialFeedback() const { return model().operands.initialFeedbackTranspose; }
};

}  // namespace RGADI::Details
