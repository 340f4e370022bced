#include "RGADI_Residual.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_ResidualBounds.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {
namespace {

/// Norms bound a residual's rounding only up to a modest factor.
constexpr double levelInRoundings = 5;

/// Truncation stops a little short of the tolerance, so that the same residual computed with other
/// rounding errors meets it too.
constexpr double truncationShare = 0.9;
/// So many of its longest columns set the size of a factor, and of its rounding errors.
constexpr int leadingColumns = 8;
/// In roundings. Dense solvers reach a few tens, and an iteration of thousands of steps some
/// hundreds.
constexpr double stableBackwardError = 1000;

/// A bound that stands for the residual is at most this factor above it.
constexpr double boundSlack = 1.2;
/// Near rounding, the bounds' own errors may raise them by this factor.
constexpr double boundRounding = 1.5;

bool isTight(const NormBounds& bounds) { return bounds.upper <= boundSlack * bounds.lower; }

/// The norm from above, unless it takes the exact one to tell on which side of `limit` it is.
std::optional<double> decisiveBound(const MatrixEquation& equation, const SignedFactor& X,
                                    const Block& G, const Block& scale, double limit) {
  if (!boundsPay(equation, X.U.columns())) return std::nullopt;
  const NormBounds bounds = boundResidual(equation, X, G, scale, [&](const NormBounds& found) {
    return isTight(found) && (found.upper <= limit || found.lower > limit);
  });
  const bool decisive =
      isTight(bounds) && (bounds.upper <= limit || bounds.lower > boundRounding * limit);
  return decisive ? std::optional(bounds.upper) : std::nullopt;
}

Solution unjudged(const MatrixEquation& equation, SignedFactor X) {
  Solution solution;
  solution.X = std::move(X);
  if (!solution.X.U.empty() && !equation.B.empty()) solution.G = equation.feedbackOf(solution.X);
  return solution;
}

Solution judged(const Context& context, Solution solution, double residual) {
  solution.residual = residual;
  solution.ending =
      residual <= context.options.tolerance ? Ending{Status::Converged, ""} : context.stagnated();
  return solution;
}

/// The form of diag(scale)^-1 (residual) diag(scale)^-1. The scale may be absent.
ResidualForm measure(const MatrixEquation& equation, const SignedFactor& X,
                     const Block& scale = {}) {
  const int r = X.U.columns(), p = equation.W.columns(), q = equation.negativeW.columns();
  const Block NZ = scaledRows(equation.pencil.applyN(X.U), scale, -1),
              MZ = scaledRows(equation.pencil.applyM(X.U), scale, -1),
              W = scaledRows(equation.constantTerm().U.copy(), scale, -1);
  // With more columns than rows, the rows themselves are the smallest coordinates.
  const Matrix R = r > 0 && p + q > 0 && 2LL * r >= equation.pencil.system().order()
                       ? sideBySide(sideBySide(replicate(NZ), replicate(MZ)), replicate(W))
                       : triangularFactor(NZ, {MZ, W});
  return {R.columnRange(r, r),
          R.columnRange(0, r),
          R.columnRange(2 * r, p),
          transposeTimes(X.U, equation.B),
          X.signs,
          R.columnRange(2 * r + p, q)};
}

/// The longest columns of the factor.
Block leading(const Solution& solution) {
  const Block& Z = solution.X.U;
  if (solution.isOrdered) return Z.view(0, std::min(Z.columns(), leadingColumns));
  std::vector<std::pair<double, int>> lengths(Z.columns());
  for (int j = 0; j < Z.columns(); ++j) lengths[j] = {-dot(Z.view(j, 1), Z.view(j, 1)), j};
  std::sort(lengths.begin(), lengths.end());
  Block longest = Z.create(std::min(Z.columns(), leadingColumns));
  for (int j = 0; j < longest.columns(); ++j)
    longest.view(j, 1).assign(Z.view(lengths[j].second, 1));
  return longest;
}

/// The norms of the terms that make up the residual, added up.
double sizeOfTerms(const MatrixEquation& equation, const Solution& solution) {
  const ShiftedSolves& solves = equation.pencil.solves();
  const double loop = solves.normOfA() +
                      (norm2(solution.G) + norm2(equation.pencil.feedback())) * norm2(equation.B);
  return 2 * loop * solves.normOfE() * squaredNorm2(leading(solution)) + equation.constantNorm;
}

/// What rounding typically adds to the user's residual as it is computed: in M Z, in Z^T B and in
/// the sum.
double hiddenByRounding(const MatrixEquation& equation, const Solution& solution) {
  // After balancing, a short column may be a long one of the user's.
  const Block Z = equation.residualScale.empty() ? leading(solution) : solution.X.U,
              terms = withRandomSigns(Z);
  const auto users = [&](const Block& x) { return scaledRows(x, equation.residualScale, -1); };
  const Block NZ = users(equation.pencil.applyN(Z));
  const double feedback = norm2(users(solution.G));
  const double linear =
      norm2(users(equation.pencil.applyM(terms)) * triangularFactor({NZ}).transposed());
  const double quadratic = feedback * (norm2(NZ * transposeTimes(terms, equation.B)) + feedback);
  return Z.storage().epsilon() / 2 * (linear + quadratic);
}

}  // namespace

Solution certify(const Context& context, const MatrixEquation& equation, SignedFactor X,
                 bool truncate) {
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  const double tolerance = context.options.tolerance;
  // The basis, the factor and its image are the peak of a run's memory.
  equation.pencil.solves().makeRoom(0);
  if (!truncate && boundsPay(equation, X.U.columns())) {
    Solution solution = unjudged(equation, X);
    if (const auto bound =
            decisiveBound(equation, X, solution.G, {}, tolerance * equation.constantNorm))
      return judged(context, std::move(solution), *bound / equation.constantNorm);
  }
  const ResidualForm form = measure(equation, X);
  int kept = truncate ? form.fewestColumns(truncationShare * tolerance * equation.constantNorm)
                      : form.columns();
  // For a large system, a second form costs more than the margin in the balanced tolerance.
  const Block& scale = equation.residualScale;
  if (kept < form.columns() && !scale.empty() && !context.options.balancedResidualSuffices &&
      equation.pencil.system().order() <= largestDenseOrder)
    kept = std::max(
        kept, measure(equation, X, scale).fewestColumns(tolerance * equation.usersConstantNorm));
  double residual = form.norm(kept) / equation.constantNorm;
  if (residual > tolerance && kept < form.columns()) {
    kept = form.columns();
    residual = form.norm(kept) / equation.constantNorm;
  }
  X.signs.resize(kept);
  // A copy lets go of the columns that were cut.
  if (kept < X.U.columns()) X.U = X.U.view(0, kept).copy();
  return judged(context, unjudged(equation, std::move(X)), residual);
}

std::optional<Solution> certifyByBounds(const Context& context, const MatrixEquation& equation,
                                        const Block& Z) {
  const PhaseTimer timer(context.report.seconds, Phase::Verification);
  const double limit = context.options.tolerance * equation.constantNorm;
  Solution solution = unjudged(equation, SignedFactor::positive(Z));
  const NormBounds bounds =
      boundResidual(equation, solution.X, solution.G, {}, [&](const NormBounds& found) {
        return found.lower > limit || (isTight(found) && found.upper <= limit);
      });
  if (bounds.upper > limit) return std::nullopt;
  solution.isOrdered = true;
  return judged(context, std::move(solution), bounds.upper / equation.constantNorm);
}

Solution compressAndCertify(const Context& context, const MatrixEquation& equation,
                            const Block& Z) {
  const bool compress = context.options.compress;
  const bool tooWide = Z.columns() > equation.pencil.system().order();
  return certify(context, equation,
                 SignedFactor::positive(compress || tooWide ? orthogonalColumns(Z) : Z), compress);
}

double roundingLevel(const MatrixEquation& equation, const Solution& solution) {
  return levelInRoundings * equation.pencil.system().shape().storage().epsilon() *
         sizeOfTerms(equation, solution) / equation.constantNorm;
}

double backwardError(const MatrixEquation& equation, const Solution& solution) {
  return solution.residual * equation.constantNorm / sizeOfTerms(equation, solution);
}

bool isAtRoundingLimit(const MatrixEquation& equation, const Solution& solution) {
  return !solution.X.U.empty() && backwardError(equation, solution) <=
                                      stableBackwardError * solution.X.U.storage().epsilon();
}

bool endsAtRoundingLimit(const MatrixEquation& equation, const Solution& solution) {
  const Status status = solution.ending.status;
  // An unfinished iterate can have a tiny backward error too, as beside penalty rows.
  const bool cutShort = status == Status::MaximumIterations || status == Status::ShiftedSolveFailed;
  return (status == Status::Stagnated || (solution.isDense && cutShort)) &&
         isAtRoundingLimit(equation, solution);
}

double usersResidual(const MatrixEquation& equation, const Solution& solution, double tolerance) {
  const Block& scale = equation.residualScale;
  if (solution.X.U.empty() || !equation.hasConstantTerm()) return solution.residual;
  if (scale.empty())
    return std::max(solution.residual,
                    hiddenByRounding(equation, solution) / equation.constantNorm);
  const double unit = equation.usersConstantNorm;
  const std::optional<double> bound =
      decisiveBound(equation, solution.X, solution.G, scale, tolerance * unit);
  const double computed =
      bound ? *bound : measure(equation, solution.X, scale).norm(solution.X.U.columns());
  return std::max(computed, hiddenByRounding(equation, solution)) / unit;
}

}  // namespace RGADI::Details
