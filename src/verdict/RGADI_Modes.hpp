#pragma once

#include <optional>

#include "RGADI_Pencil.hpp"

namespace RGADI::Details {

/// One real eigenvalue or one conjugate pair: M U = N U Theta, with orthonormal U.
struct Mode {
  Block U;
  Matrix Theta;
  Complex value;
  /// The share of G B^T U in M U. Unless it is tiny, the mode is not one of the open loop.
  double feedbackShare = 0;
};

/// Real parts within this of 0 cannot be told from it.
double marginalBand(const Pencil& pencil);
/// A computed eigenvalue within this many bands of the axis is taken to lie on it.
constexpr double marginalSafety = 10;

/// Collective: a mode near `guess` whose real part is above -band, by shift and invert from the
/// span of `start`.
std::optional<Mode> findUnstableMode(Pencil pencil, Complex guess, const Block& start, double band);

/// Collective: whether a feedback through B can move the mode.
bool isReachable(const Mode& mode, const Block& B);

/// Collective: Z such that adding Z Z^T to X moves the mode's real part from r to -r - 2 margin,
/// and no other eigenvalue. The Riccati residual changes by -2 margin (N Z) (N Z)^T.
Block mirror(const Mode& mode, const Block& B, double margin);

/// "0.5" or "0.5 +- 2i"
std::string describe(Complex eigenvalue);

}  // namespace RGADI::Details
