#include "RGADI_ErrorEstimate.hpp"

#include "RGADI_Agreement.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_Probe.hpp"
#include "RGADI_ResidualForm.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {

namespace {

/// Up to this order the correction is dense, which takes a second. So is that of a dense solution.
constexpr int largestDenseCorrection = 600;
/// With this many normal vectors, an estimate is ten times too low with a probability of 0.4 %.
constexpr int sampledColumns = 6;
constexpr int samplingSeed = 8;

/// The tall matrices of the residual, with a sample of rounding errors added. Without it, the
/// residual of a small problem can come out as 0 by luck.
class ResidualTerms {
 public:
  ResidualTerms(const StandardEquation& equation, const SignedFactor& X)
      : NZ_(equation.pencil.applyN(X.U)),
        MZ_(equation.pencil.applyM(X.U)),
        W_(sideBySide(equation.W(), equation.uncertainty)),
        form_{{},
              {},
              {},
              transposeTimes(X.U, equation.B()),
              X.signs,
              equation.constant.signs,
              equation.quadratic.signs} {
    addScaled(MZ_, X.U.storage().epsilon() / 4,
              withRandomFactors(equation.pencil.applyM(withRandomFactors(X.U))));
    form_.constantSigns.resize(W_.columns(), 1);
  }

  /// F R F^T, where `coordinates` multiplies by F.
  Matrix seenThrough(const std::function<Matrix(const Block&)>& coordinates) const {
    ResidualForm form = form_;
    form.NZ = coordinates(NZ_);
    form.MZ = coordinates(MZ_);
    form.W = W_.empty() ? Matrix(form.NZ.rows(), 0) : coordinates(W_);
    return form.residual();
  }

  /// The residual with orthogonal columns, scaled to the norm 1, and its norm.
  std::pair<SignedFactor, double> factored() const {
    const Block all = sideBySide(sideBySide(NZ_, MZ_), W_);
    const Block Q = orthogonalColumns(all, std::numeric_limits<double>::epsilon());
    const Block basis = Q * inverseOfUpperTriangle(triangularFactor({Q}));
    const Matrix small = seenThrough([&](const Block& x) { return transposeTimes(basis, x); });
    const double norm = symmetricNorm2(small);
    return {diagonalize(basis, triangularFactor({basis}), (1 / norm) * small, 0), norm};
  }

 private:
  Block NZ_, MZ_, W_;
  ResidualForm form_;
};

// Each of the next three gives x^T D x, for the vectors x.

std::optional<Matrix> byDenseSolve(const Context& context, const Pencil& loop,
                                   const ResidualTerms& terms, const Block& x) {
  const DenseEquation closed = densify({loop, {}, {}});
  return unlessInterrupted(
      loop.system().comm(), context.observer, closed.M.rows(),
      [closed, residual = terms.seenThrough(replicate), x = replicate(x)] {
        const Matrix right = closed.withoutMass(closed.withoutMass(residual).transposed());
        return transposeTimes(x, LyapunovSolver(closed.withoutMass(closed.M)).solve(right) * x);
      });
}

/// ADI for the adjoint equation from x gives blocks V with x^T D x = sum V^T R V. So a few columns
/// see all of R. What the sum lacks falls with the square of what is left of x.
std::optional<Matrix> byAdjointSteps(const Context& context, const Pencil& loop,
                                     const ResidualTerms& terms, const Block& x,
                                     const Block& weights) {
  const int k = x.columns();
  Matrix sum(k, k);
  const Stability end = probe(context, loop.adjoint(), x, weights, [&](const Increment& step) {
    const Matrix both =
        terms.seenThrough([&](const Block& y) { return transposeTimes(step.V, y); });
    for (int first = 0; first < both.rows(); first += k) sum += both.block(first, first, k, k);
  });
  return end.outcome == ClosedLoop::Stable ? std::optional(sum) : std::nullopt;
}

/// For operators without a transpose: ADI on all columns of R. Random columns beside them see to it
/// that the steps reach every mode.
std::optional<Matrix> byForwardSteps(const Context& context, const Pencil& loop,
                                     const ResidualTerms& terms, const Block& x) {
  const auto [residual, norm] = terms.factored();
  std::vector<double> weights = residual.signs;
  for (double& weight : weights) weight *= norm;
  const Block W = sideBySide(residual.U, randomBlock(x, sampledColumns, samplingSeed + 2));
  weights.resize(W.columns(), 0);
  Matrix sum(x.columns(), x.columns());
  const Stability end = probe(context, loop, W, {}, [&](const Increment& step) {
    for (int first = 0; first < step.V.columns(); first += W.columns()) {
      const Matrix seen = transposeTimes(x, step.V.view(first, W.columns()));
      sum += timesTranspose(seen.scaledColumns(weights), seen);
    }
  });
  return end.outcome == ClosedLoop::Stable ? std::optional(sum) : std::nullopt;
}

}  // namespace

// The user's X is S X S, and K^T is F N X B T. For standard normal Omega, their errors show in
// Omega^T S D S Omega and in Omega^T F N D B T.
std::optional<double> estimateError(const Context& context, const StandardEquation& equation,
                                    const Candidate& candidate) try {
  const Pencil loop = equation.pencil.withFeedback(candidate.G, equation.B());
  const System& system = loop.system();
  const Block &Z = candidate.X.U, &S = equation.solutionScale;
  const double sizeOfX = symmetricNorm2({scaledRows(Z, S), candidate.X.signs});
  const double sizeOfK = norm2(equation.users.times(loop.feedback()) * equation.toUsersInputs);

  Block x = scaledRows(randomBlock(Z, sampledColumns, samplingSeed), S);

  if (sizeOfK > 0) {
    const Block omega =
        equation.users.transposeTimes(randomBlock(Z, sampledColumns, samplingSeed + 1));
    // Without a transpose, an E of like scales changes little.
    const Block left =
        system.canTranspose() ? loop.adjoint().applyN(omega) : omega.copy(loop.solves().normOfE());
    // These factors make the steps go on until both errors are resolved.
    const double toLeft = norm2(scaledRows(x, S, -1)) / norm2(scaledRows(left, S, -1)),
                 toRight = sizeOfX / sizeOfK / toLeft;
    x = sideBySide(sideBySide(x, left.copy(toLeft)),
                   equation.B() * (toRight * equation.toUsersInputs));
  }

  const ResidualTerms terms(equation, candidate.X);
  Block weights = S.create(S.columns());
  weights.fill([](long long /*row*/, int /*column*/) { return 1.0; });
  const std::optional<Matrix> seen =
      candidate.isDense || system.order() <= largestDenseCorrection
          ? byDenseSolve(context, loop, terms, x)
      : system.canTranspose() ? byAdjointSteps(context, loop, terms, x, scaledRows(weights, S, -1))
                              : byForwardSteps(context, loop, terms, x);
  if (!seen) return std::nullopt;
  const int k = sampledColumns;
  const double ofX = norm2(seen->block(0, 0, k, k)) / k;
  const double ofK =
      sizeOfK > 0 ? norm2(seen->block(k, 2 * k, k, equation.B().columns())) / std::sqrt(k) : 0;
  return std::max(std::max(ofX, ofK) / sizeOfX, Z.storage().epsilon());
} catch (const Breakdown&) {
  return std::nullopt;
}

}  // namespace RGADI::Details
