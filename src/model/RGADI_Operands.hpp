#pragma once

#include "RGADI_Block.hpp"
#include "RGADI_Report.hpp"

namespace RGADI::Details {

/// All of a Problem but A and E. What the user left out is absent.
struct Operands {
  Equation equation = Equation::Lyapunov;
  bool observability = true;
  bool negated = false;  ///< The user gave F = -A.
  Block B, CTranspose, initialFeedbackTranspose;
  Matrix Q, R;
  /// The diagonals L and R, if the pencil is L (A, E) R of the user's.
  Block equationScale = {}, stateScale = {};

  /// The equation as the user would write it.
  std::string formula(bool hasMass) const;
};

/// Collective. Throws InputError for operands of a matrix equation that are missing or not finite.
void checkOperands(const Operands& operands);

/// Collective. `name` is the operand as the user knows it.
void requireFinite(const Block& x, const char* name);

}  // namespace RGADI::Details
