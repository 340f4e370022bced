#pragma once

#include <string>
#include <vector>

#include "RGADI_Report.hpp"

namespace RGADI::Details {

enum class Method {
  Auto,
  RGadi,
  R1Adi,
  R2Adi,
  Gadi,
  NewtonRGadi,
  NewtonAdi,
  NewtonGadi,
  Radi,
  GadiHs
};

/// What a method solves, and which parameters it has a use for.
struct MethodTraits {
  enum Feature : unsigned {
    Omega = 1U,
    NewtonSteps = 2U,
    /// It builds a basis step by step, and so has Ritz values and projections.
    Basis = 4U,
    /// It takes complex shifts, and can choose them as it goes.
    AdaptiveShifts = 8U,
    DenseMatrices = 16U
  };

  const char* name;
  Equation equation;
  unsigned features;
  /// 0 if it takes any number.
  int mostShifts;

  bool has(Feature feature) const { return (features & feature) != 0; }
};

/// In the order of the enumerators.
const std::vector<MethodTraits>& methodTable();

inline const MethodTraits& traitsOf(Method method) {
  return methodTable()[static_cast<int>(method)];
}
/// As the parameter list spells it.
inline std::string toString(Method method) { return traitsOf(method).name; }

}  // namespace RGADI::Details
