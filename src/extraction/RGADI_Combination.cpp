#include "RGADI_Combination.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_ResidualBounds.hpp"

namespace RGADI::Details {
namespace {

/// The small form cuts a little less than the certificate will, so that its errors cost no second
/// try.
constexpr double firstCutShare = 0.85;
/// Bounds do not cut, so the sketch must, with room for its error and for their slack.
constexpr double sketchedCutShare = 0.7;
/// Where the uncut factor is already near that share, a cut may add this much.
constexpr double aboveUncut = 1.03;
/// The columns span some ten digits of the residual, so this share more gains a factor of 3.
constexpr double spareColumns = 0.05;

}  // namespace

Combination ordered(const ResidualForm& basis, int columns, const std::optional<Matrix>& c) {
  const Matrix NZ = basis.NZ.columnRange(0, columns);
  const Matrix V = rightSingularVectors(c ? NZ * *c : NZ, negligibleColumn);
  Combination result{c ? *c * V : V, {}, 0};
  result.form = basis.times(result.c);
  result.residual = result.form.estimate(result.c.columns());
  return result;
}

Solution certify(const Context& context, const MatrixEquation& equation, const Basis& basis,
                 const Combination& combination) {
  const bool compress = context.options.compress;
  const int all = combination.c.columns();
  const double limit = context.options.tolerance * equation.constantNorm;
  const auto factor = [&](int columns) {
    return basis.vectors() * combination.c.columnRange(0, columns);
  };
  const auto attempt = [&](int columns, bool truncate) {
    return certify(context, equation, SignedFactor::positive(factor(columns)), truncate);
  };
  equation.pencil.solves().makeRoom(sizeof(double) * equation.pencil.system().rowsPerRank() * all);
  if (!compress) return attempt(all, false);
  if (boundsPay(equation, all)) {
    const int needed =
        std::max(1, combination.form.fewestColumns(
                        std::max(sketchedCutShare * limit, aboveUncut * combination.residual)));
    const int ample = std::min(all, needed + 1 + static_cast<int>(spareColumns * needed));
    Block Z = factor(ample);
    for (const int columns : {needed, ample})
      if (columns < all)
        if (auto solution = certifyByBounds(context, equation, Z.view(0, columns)))
          return *solution;
    Z = {};
    return attempt(all, false);
  }
  // The cost of the check grows with the square of the columns, so the small form cuts them first.
  const int needed = combination.form.fewestColumns(firstCutShare * limit);
  Solution solution = attempt(needed, true);
  if (solution.converged() || needed == all) return solution;
  solution = {};
  return attempt(all, true);
}

}  // namespace RGADI::Details
