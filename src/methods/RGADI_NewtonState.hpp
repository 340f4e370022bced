#pragma once

#include "RGADI_Modes.hpp"
#include "RGADI_StandardEquation.hpp"

namespace RGADI::Details {

/// Newton's iterate X = Z Z^T with its feedback G and its Riccati residual in low-rank form. At the
/// start from a given feedback there is no X. All of it is collective.
struct NewtonState {
  NewtonState(const StandardEquation& equation, const Block& initialFeedback);

  /// Goes towards the solution `next` of the Lyapunov equation with this G, which has the feedback
  /// `nextG` and the residual L L^T. Returns the step length, which a line search may cut below 1.
  double moveTowards(const Block& next, const Block& nextG, const Block& L, double tolerableRise);
  /// Moves the mode to the left half-plane.
  void stabilize(const StandardEquation& equation, const Mode& mode, bool keepFactor);

  /// Those of the working norm.
  Block weights;
  bool hasIterate;
  Block Z, G;
  SignedFactor residualFactor;
  double residual;
  /// ||G - last G|| / ||G||
  double feedbackChange = 1;
  /// How many of the last steps the line search cut.
  int shortSteps = 0;
};

/// How far left of its mirror image to move a mode: not at all, unless it is marginal.
double stabilityMargin(const StandardEquation& equation, const Mode& mode);

}  // namespace RGADI::Details
