#pragma once

#include <array>
#include "RGADI_Block.hpp"
#include "RGADI_Compression.hpp"
#include "RGADI_Report.hpp"

namespace RGADI::Details {

/// All of a Problem but A and E. What the user left out is absent.
struct Operands {
  /// Lyapunov's or Riccati's. The Kalman filter is the Riccati equation of the dual system.
  Equation equation = Equation::Lyapunov;
  bool observability = true;
  bool negated = false;  ///< The user gave F = -A.
  Block B, CTranspose, initialFeedbackTranspose;
  Matrix Q, R;
  Matrix D = {};
  Block S = {};
  bool weighsStates = false;  ///< The user gave no C, and it stands for the identity.
  /// Once the weights are folded in, the constant term is C^T C less negativePart times its
  /// transpose, and the loop has the feedback crossFeedback before X adds any.
  Block negativePart = {}, crossFeedback = {};
  /// A factor of the user's C^T Q C, if the constant term is another.
  SignedFactor outputTerm = {};
  /// The diagonals L and R, if the pencil is L (A, E) R of the user's.
  Block equationScale = {}, stateScale = {};

  /// The equation as the user would write it.
  std::string formula(bool hasMass) const;

  bool usesB() const { return equation == Equation::Riccati || !observability; }
  /// The blocks that have a row for each unknown. B has one for each equation.
  std::array<Block*, 3> onUnknowns() { return {&CTranspose, &initialFeedbackTranspose, &S}; }
  /// D += C2 x, for algebraic unknowns that are x u.
  void addFeedthrough(const Block& C2Transpose, const Block& x);
};

/// Collective. Throws InputError for operands of a matrix equation that are missing or not finite.
void checkOperands(const Operands& operands);
/// Collective. The same for whichever are given, and for sizes that disagree.
void checkGivenOperands(const Operands& operands);

/// Collective. `name` is the operand as the user knows it.
void requireFinite(const Block& x, const char* name);

}  // namespace RGADI::Details
