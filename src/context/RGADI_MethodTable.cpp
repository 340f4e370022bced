#include "RGADI_MethodTable.hpp"

namespace RGADI::Details {

const std::vector<MethodTraits>& methodTable() {
  using M = MethodTraits;
  // Only a Riccati equation keeps Auto, where it is RADI with Newton R-GADI as the fall-back.
  static const std::vector<MethodTraits> table{
      {"Auto", Equation::Riccati, M::Omega | M::NewtonSteps | M::Basis | M::AdaptiveShifts, 0},
      {"R-GADI", Equation::Lyapunov, M::Omega | M::Basis | M::AdaptiveShifts, 0},
      {"R1-ADI", Equation::Lyapunov, M::Basis, 1},
      {"R2-ADI", Equation::Lyapunov, 0, 2},
      {"GADI", Equation::Lyapunov, M::Omega | M::DenseMatrices, 0},
      {"Newton R-GADI", Equation::Riccati, M::Omega | M::NewtonSteps | M::Basis | M::AdaptiveShifts,
       0},
      {"Newton ADI", Equation::Riccati, M::NewtonSteps | M::Basis, 1},
      {"Newton GADI", Equation::Riccati, M::Omega | M::NewtonSteps | M::DenseMatrices, 0},
      {"RADI", Equation::Riccati, M::Basis | M::AdaptiveShifts, 0},
      {"GADI-HS", Equation::LinearSystem, M::Omega, 1}};
  return table;
}

}  // namespace RGADI::Details
