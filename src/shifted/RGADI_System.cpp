#include "RGADI_System.hpp"

#include <Teuchos_Comm.hpp>

namespace RGADI::Details {

double System::rowsPerRank() const { return static_cast<double>(order()) / comm().getSize(); }

BackendCosts iterativeCosts(const System& system) {
  const PencilRows* rows = system.rows();
  const double entries = rows != nullptr
                             ? maxOverRanks(system.comm(), static_cast<double>(rows->column.size()))
                             : 7 * system.rowsPerRank();
  BackendCosts costs;
  costs.factorization = 300 * entries;
  costs.solveOverhead = 1e5;
  costs.solvePerColumn = 110 * entries;
  // The real form of a complex matrix has four times the entries.
  costs.complexFactorization = 5;
  costs.complexSolve = 4;
  costs.bytes = 40 * entries;
  return costs;
}

}  // namespace RGADI::Details
