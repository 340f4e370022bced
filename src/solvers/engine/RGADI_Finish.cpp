#include "RGADI_Finish.hpp"

namespace RGADI::Details {

Solution finish(const Context& context, const MatrixEquation& equation, const Basis& basis,
                const Extraction& extraction) {
  const bool compress = context.options.compress;
  const int all = extraction.c.columns();
  const auto attempt = [&](int columns) {
    const Block Z = basis.vectors() * extraction.c.columnRange(0, columns);
    return certify(context, equation, SignedFactor::positive(Z), compress);
  };
  // The cost of the check grows with the square of the columns, so the small form cuts them first.
  const double bound = 0.85 * context.options.tolerance * equation.constantNorm;
  const int needed = compress ? extraction.form.fewestColumns(bound) : all;
  Solution solution = attempt(needed);
  if (solution.converged() || needed == all) return solution;
  solution = {};
  return attempt(all);
}

Solution finishPlain(const Context& context, const MatrixEquation& equation, Iteration& iteration,
                     int columns) {
  Basis& basis = iteration.basis();
  const std::optional<Matrix> damped = iteration.dampedCoefficients();
  Solution solution;
  if (context.options.compress && columns > 0 &&
      basis.columns() <= equation.pencil.system().order()) {
    const Extraction extraction =
        ordered(basis.form(true), damped.value_or(Matrix::identity(columns)));
    solution = finish(context, equation, basis, extraction);
  } else {
    solution = compressAndCertify(context, equation,
                                  damped ? iteration.iterate() : basis.vectors().leading(columns));
  }
  solution.extraction = "plain iterate";
  return solution;
}

}  // namespace RGADI::Details
