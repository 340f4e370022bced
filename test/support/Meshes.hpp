#pragma once

#include "DenseSystems.hpp"

namespace RGADI::Testing {

/// Linear finite elements on a jittered lattice, numbered at random. In 3D some elements are
/// slivers.
struct Mesh {
  int dimension = 2, side = 34;
  /// The conductivity of a ball in the middle, over that of the rest.
  double contrast = 100;
  /// Of a circular flow.
  double speed = 0;
  unsigned seed = 1;

  /// Heat, with the face x = 0 held at zero, two inputs and three outputs.
  DenseSystem system() const;
};

/// The same system in the unknowns x_i / scale_i, with its equations times scale_i.
DenseSystem withScaledUnknowns(DenseSystem system, const std::vector<double>& scale);

/// With the mass matrix lumped, and its inverse multiplied into A.
DenseSystem withoutMassMatrix(DenseSystem system);

}  // namespace RGADI::Testing
