#include "RGADI_BlockStore.hpp"
#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_FixedShifts.hpp"
#include "RGADI_Iterate.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_Truncation.hpp"

namespace RGADI::Details {
namespace {

/// Below the rounding of the largest.
constexpr double negligibleEigenvalue = 1e-17;
/// One side's error is multiplied by the other, which may be the larger.
constexpr double loosestSolve = 0.05, stricterSolves = 0.1;
/// No transient grows to the first, and a side beyond the second will soon overflow.
constexpr double hugeResidual = 1e20, hugeSide = 1e100;

/// One factor of X = V W^T, with its factor P of the residual P Q^T. A step is
///
///   v = sqrt(alpha + beta) (M - shift N)^-1 P,    P <- P + sqrt(alpha + beta) N v.
struct Side {
  double shift;
  Block residual;
  BlockStore factor;

  void step(Pencil& pencil, double sum, double tolerance) {
    const Block v = pencil.solve(shift, residual, tolerance) *= std::sqrt(sum);
    addScaled(residual, std::sqrt(sum), pencil.applyN(v));
    factor.append(v);
  }
};

/// The symmetric part of V W^T, as ((V + W) (V + W)^T - (V - W) (V - W)^T) / 4.
SignedFactor symmetricPartOf(const Block& V, const Block& W) {
  const int k = V.columns();
  const Block U = sideBySide(V, V);
  addScaled(U.view(0, k), 1, W);
  addScaled(U.view(k, k), -1, W);
  U *= 0.5;
  std::vector<double> signs(k, 1);
  signs.resize(2 * static_cast<std::size_t>(k), -1);
  if (U.columns() <= U.layout().rows)
    return diagonalize(U, triangularFactor({U}), Matrix::diagonal(signs), negligibleEigenvalue);
  const Block plus = orthogonalColumns(U.view(0, k)), minus = orthogonalColumns(U.view(k, k));
  signs.assign(plus.columns(), 1);
  signs.resize(plus.columns() + minus.columns(), -1);
  const Block both = sideBySide(plus, minus);
  return diagonalize(both, triangularFactor({both}), Matrix::diagonal(signs), negligibleEigenvalue);
}

}  // namespace

Candidate solveByTwoShifts(const Task& task) {
  const Context& context = task.context;
  const StandardEquation& equation = task.equation;
  const Options& options = context.options;
  Pencil pencil = equation.pencil;
  // Both sides have the same spectrum, so the best pair has alpha = beta.
  const std::vector<Complex> shifts = fixedShifts(options.shifts, pencil, true);
  Side left{shifts.front().real(), equation.W().copy(), {}},
      right{shifts.back().real(), equation.W().copy(), {}};
  context.recordShift(left.shift);
  context.recordShift(right.shift);
  const double target = std::max(task.budget().tolerance, task.budget().iteration);
  std::optional<Termination> termination;
  for (double residual = 1; !termination;) {
    const double tolerance =
        std::min(loosestSolve, stricterSolves * IterateSetup::relaxedTolerance(target / residual));
    for (Side* side : {&left, &right}) side->step(pencil, left.shift + right.shift, tolerance);
    // With alpha != beta one side may grow as the other shrinks, which the product does not notice.
    const int p = equation.W().columns();
    const Matrix R = triangularFactor({left.residual, right.residual});
    residual =
        norm2(timesTranspose(R.columnRange(0, p), R.columnRange(p, p))) / equation.working.unit;
    context.recordIteration(residual, text("shifts ", left.shift, " and ", right.shift));
    if (residual > hugeResidual || frobeniusNorm(R) > hugeSide) {
      termination = {Cause::Growth, "Choose alpha and beta closer together."};
    } else {
      termination = residual <= target ? Termination() : task.limitReached();
    }
  }
  if (termination->cause == Cause::Growth) return {*termination};

  const int k = left.factor.columns();
  const Block V = left.factor.leading(k), W = right.factor.leading(k);
  // Columns of like length on both sides keep the difference V - W from hiding the smaller one.
  const Block evenV = V.copy(), evenW = W.copy();
  for (int j = 0; j < k; ++j) {
    const double ratio = std::sqrt(norm2(W.view(j, 1)) / norm2(V.view(j, 1)));
    if (!std::isnormal(ratio)) continue;
    evenV.view(j, 1) *= ratio;
    evenW.view(j, 1) *= 1 / ratio;
  }
  Candidate candidate = left.shift == right.shift ? compressed(task, V)
                                                  : truncated(task, symmetricPartOf(evenV, evenW));
  candidate.termination = *termination;
  candidate.extraction = "symmetric part of the iterate";
  candidate.left = V;
  candidate.right = W;
  return candidate;
}

}  // namespace RGADI::Details
