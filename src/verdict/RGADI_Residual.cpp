#include "RGADI_Residual.hpp"

#include "RGADI_Decompositions.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {
namespace {

/// Norms bound a residual's rounding only up to a modest factor.
constexpr double levelInRoundings = 10;

/// Truncation stops a little short of the tolerance, so that the same residual computed with other
/// rounding errors meets it too.
constexpr double truncationShare = 0.9;

ResidualForm measure(const MatrixEquation& equation, const SignedFactor& X) {
  const int r = X.U.columns(), p = equation.W.columns();
  const Matrix R = triangularFactor(equation.pencil.applyN(X.U),
                                    {equation.pencil.applyM(X.U), equation.W.copy()});
  return {R.columnRange(r, r), R.columnRange(0, r), R.columnRange(2 * r, p),
          transposeTimes(X.U, equation.B), X.signs};
}

}  // namespace

Solution certify(const Context& context, const MatrixEquation& equation, SignedFactor X,
                 bool truncate) {
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  const double tolerance = context.options.tolerance;
  // The basis, the factor and its image are the peak of a run's memory.
  equation.pencil.solves().freeWorkspace();
  const ResidualForm form = measure(equation, X);
  int kept = truncate ? form.fewestColumns(truncationShare * tolerance * equation.constantNorm)
                      : form.columns();
  Solution solution;
  solution.residual = form.norm(kept) / equation.constantNorm;
  if (solution.residual > tolerance && kept < form.columns()) {
    kept = form.columns();
    solution.residual = form.norm(kept) / equation.constantNorm;
  }
  X.signs.resize(kept);
  solution.X = {X.U.view(0, kept), X.signs};
  solution.G = kept == 0 || equation.B.empty() ? Block() : equation.feedbackOf(solution.X);
  solution.ending =
      solution.residual <= tolerance ? Ending{Status::Converged, ""} : context.stagnated();
  return solution;
}

Solution compressAndCertify(const Context& context, const MatrixEquation& equation,
                            const Block& Z) {
  const bool compress = context.options.compress;
  const bool tooWide = Z.columns() > equation.pencil.system().order();
  return certify(context, equation,
                 SignedFactor::positive(compress || tooWide ? orthogonalColumns(Z) : Z), compress);
}

double roundingLevel(const MatrixEquation& equation, const Solution& solution) {
  const ShiftedSolves& solves = equation.pencil.solves();
  const double loop = solves.normOfA() + norm2(solution.G) * norm2(equation.B);
  const double size = loop * solves.normOfE() * squaredNorm2(solution.X.U) / equation.constantNorm;
  return levelInRoundings * solves.system().shape().storage().epsilon() * (1 + size);
}

}  // namespace RGADI::Details
