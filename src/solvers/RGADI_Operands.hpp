#pragma once

#include "RGADI_Context.hpp"

namespace RGADI::Details {

/// All of a Problem but A and E. What the user left out is absent.
struct Operands {
  Equation equation = Equation::Lyapunov;
  bool observability = true;
  bool negated = false;  ///< The user gave F = -A.
  Block B, CTranspose, initialFeedbackTranspose;
  Matrix Q, R;

  /// The equation as the user would write it.
  std::string formula(bool hasMass) const;
};

/// The operands in the form that the methods see, and the way back. W is scaled by a power of two
/// to a norm near 1, so that the units of C change neither the steps nor the digits of the result.
class StandardForm {
 public:
  /// Collective. Throws InputError for operands that are missing, misshapen or not finite.
  explicit StandardForm(const Operands& operands);

  int solvedColumns() const { return W_.columns() + B_.columns(); }
  MatrixEquation equation(ShiftedSolves& solves) const;
  const Block& initialFeedback() const { return initialFeedback_; }
  /// Overwrites the factors with the user's, and G with K^T.
  void restore(Solution& solution) const;

 private:
  bool transposed_;
  double scale_ = 1;
  Block W_, B_, initialFeedback_;
  Matrix inverseRootOfR_;
};

/// Collective. `name` is the operand as the user knows it.
void requireFinite(const Block& x, const char* name);

}  // namespace RGADI::Details
