#include "RGADI_AutomaticShifts.hpp"

namespace RGADI::Details {

ShiftCosts shiftCosts(const Pencil& pencil, int p, int solvedColumns, int basisColumns) {
  const BackendCosts& backend = pencil.solves().costs();
  // A column of the basis passes through the window, two QR factorizations and a product.
  const int laterColumns = basisColumns > 0 ? std::max(basisColumns, 25 * p) : 0;
  const double dense = pencil.system().rowsPerRank() * p * (45 + 0.4 * laterColumns) + 2e5;
  const double solve = backend.solve(solvedColumns);
  return {backend.factorization, backend.complexFactorization * backend.factorization,
          solve + dense, backend.complexSolve * solve + 2 * dense};
}

Complex firstShift(const Pencil& pencil, const Block& W) {
  const Block MW = pencil.applyM(W), NW = pencil.applyN(W);
  const double largestM = largestEntry(MW), largestN = largestEntry(NW);
  double size = largestM / largestN;
  if (std::isnormal(size)) {
    MW *= 1 / largestM;
    size *= norm2(MW) * largestN / norm2(NW);
  }
  if (!std::isnormal(size) || size < 1e-10 * pencil.scale()) size = 1e-2 * pencil.scale();
  Complex shift = size;
  double nearest = std::numeric_limits<double>::infinity();
  for (const Complex factored : pencil.solves().cachedShifts()) {
    const double distance = std::abs(std::log(factored / size));
    if (distance >= nearest) continue;
    nearest = distance;
    shift = factored;
  }
  return shift;
}

}  // namespace RGADI::Details
