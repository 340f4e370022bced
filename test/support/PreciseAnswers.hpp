#pragma once

#include "Solving.hpp"

// Judges the results for a small plant in extended precision, by Kronecker products and Gaussian
// elimination. The plant may have index 1, with the zero rows and columns of E last.
namespace RGADI::Testing {

/// A plant in other units: its pencil is diag(equations) (A, E) diag(unknowns).
struct Units {
  std::vector<double> equations, unknowns;

  static Units same(int order) {
    return {std::vector<double>(order, 1), std::vector<double>(order, 1)};
  }
  DenseSystem of(DenseSystem plant) const;
};

/// How far the plant's blocks of a result are from the truth. All figures are relative.
struct Errors {
  /// Of the equation as it was given, over its constant term.
  double residual;
  /// The larger of those of X and K, in the given units and in the plant's own.
  double given, own;
  /// The largest real part of an eigenvalue of the closed loop.
  double abscissa;
};

/// For the outcome of units.of(plant) at this place. Beside a plate, the figures are relative to
/// the plate's blocks where those are larger.
Errors errorsOf(const DenseSystem& plant, const Units& units, Place place, const Outcome& outcome);

struct ResponseError {
  double error, gain;
};

/// The largest error and gain between the plant's ports: at 0, at all peaks of both systems, and at
/// frequencies in between.
ResponseError responseErrorOf(const DenseSystem& plant, const DenseSystem& reduced);

}  // namespace RGADI::Testing
