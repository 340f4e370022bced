#include "RGADI_Combination.hpp"

#include "RGADI_Decompositions.hpp"

namespace RGADI::Details {
namespace {

/// The small form cuts a little less than the certificate will, so that its errors cost no second
/// try.
constexpr double firstCutShare = 0.85;

}  // namespace

Combination ordered(const ResidualForm& basis, const Matrix& c) {
  const Svd parts = svd(basis.NZ.columnRange(0, c.rows()) * c);
  Combination result{c * parts.V.columnRange(0, parts.rank(negligibleColumn)), {}, 0};
  result.form = basis.times(result.c);
  result.residual = result.form.estimate(result.c.columns());
  return result;
}

Solution certify(const Context& context, const MatrixEquation& equation, const Basis& basis,
                 const Combination& combination) {
  const bool compress = context.options.compress;
  const int all = combination.c.columns();
  const auto attempt = [&](int columns) {
    const Block Z = basis.vectors() * combination.c.columnRange(0, columns);
    return certify(context, equation, SignedFactor::positive(Z), compress);
  };
  // The cost of the check grows with the square of the columns, so the small form cuts them first.
  const double bound = firstCutShare * context.options.tolerance * equation.constantNorm;
  const int needed = compress ? combination.form.fewestColumns(bound) : all;
  Solution solution = attempt(needed);
  if (solution.converged() || needed == all) return solution;
  solution = {};
  return attempt(all);
}

}  // namespace RGADI::Details
