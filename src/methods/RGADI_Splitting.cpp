#include "RGADI_Splitting.hpp"

#include "RGADI_Agreement.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_FixedShifts.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

/// The rate is flat near the best alpha, so two digits do. The lower end converges slowly.
constexpr int lanczosSteps = 400;
constexpr double lanczosTolerance = 1e-2;
/// Relative to the norm, a smaller eigenvalue counts as 0.
constexpr double negligible = 1e-8;
/// How far alpha keeps from a negative eigenvalue, and by how much it grows at each retry.
constexpr double alphaFactor = 4;

/// As an operator, a sweep must be linear to rounding. As an iteration, it corrects its own errors.
constexpr double operatorTolerance = 1e-12, stepTolerance = 1e-6;
/// The residual may rise for a while, but not by this much, unless it is near rounding.
constexpr double divergentRise = 1e4, nearRounding = 1e-8;
/// So many steps without a gain, within so many roundings, are stagnation.
constexpr int mostIdleSteps = 20;
constexpr double floorInRoundings = 10;

/// sqrt(lambda_min lambda_max) of the symmetric part of M, which minimizes the bound on the rate if
/// that is positive definite. If it is not, alpha must also stay well clear of -lambda_min.
double automaticAlpha(const System& negatedM, double scale) {
  const auto apply = [&](const Block& x) -> Block {
    const Block y = negatedM.applyA(x, false);
    addScaled(y, 1, negatedM.isSymmetric() ? y : negatedM.applyA(x, true));
    return y *= -0.5 / scale;
  };
  const Extremes extremes =
      lanczos(apply, randomBlock(negatedM.shape(), 1, 5), lanczosSteps, lanczosTolerance, true);
  const double low = std::max(std::abs(extremes.lowest), negligible * extremes.norm());
  const double alpha = std::max(std::sqrt(low * extremes.norm()), -alphaFactor * extremes.lowest);
  return scale * (alpha > negligible ? alpha : 1);
}

double chooseAlpha(const ShiftOptions& shifts, ShiftedSolves& solvesM,
                   const ShiftedSolves& solvesN) {
  const Agreement agreement(solvesM.system().comm());
  const double scale = std::max(solvesM.normOfA(), solvesN.normOfA());
  require(scale > 0, "A is zero, so A X = B has no unique solution.");
  if (shifts.strategy == ShiftOptions::Strategy::Auto)
    return automaticAlpha(solvesM.system(), scale);
  Pencil pencil(solvesM, false);
  return fixedShifts(shifts, pencil, true).front().real();
}

}  // namespace

Splitting::Splitting(const Context& context, const SplitSystem& system, int columns)
    : context_(context),
      system_(system),
      solvesM_(*system.negatedM, context.options.shifted, columns, context.observer,
               context.report.seconds),
      solvesN_(*system.negatedN, context.options.shifted, columns, context.observer,
               context.report.seconds),
      alpha_(chooseAlpha(context.options.shifts, solvesM_, solvesN_)) {}

Block Splitting::residual(const Block& b, const Block& x) const {
  Block r = system_.A->applyA(x, false);
  r.storage().update(1, b.storage(), -1);
  return r;
}

Block Splitting::correction(const Block& residual, double tolerance) {
  const Block half = solvesM_.solve(alpha_, residual, false, tolerance) *= alpha_;
  return solvesN_.solve(alpha_, half, false, tolerance) *=
         system_.sign * (2 - context_.options.omega);
}

Block Splitting::sweep(const Block& b, int steps) {
  const Agreement agreement(system_.A->comm());
  Block x = correction(b, operatorTolerance);
  for (int step = 1; step < steps; ++step)
    addScaled(x, 1, correction(residual(b, x), operatorTolerance));
  return x;
}

Termination Splitting::iterate(const Block& b, const Block& best) try {
  const double size = norm2(b), epsilon = b.storage().epsilon();
  double& least = context_.report.residual;
  const Block x = best.copy();
  Block r = residual(b, x);
  context_.recordShift(alpha_);
  for (int idleSteps = 0; least > context_.options.tolerance;) {
    if (const std::optional<Termination> limit = context_.limitReached()) return *limit;
    // The residual is computed anew in each step, so errors of the solves do not add up.
    addScaled(x, 1, correction(r, stepTolerance));
    r = residual(b, x);
    const double now = norm2(r) / size;
    context_.recordIteration(now, text("alpha ", alpha_));
    if (now < least) best.assign(x);
    idleSteps = now < least ? 0 : idleSteps + 1;
    least = std::min(least, now);
    if (now > divergentRise * least && now > nearRounding)
      return {Cause::Growth,
              "GADI needs a matrix whose eigenvalues all lie on one side of the "
              "imaginary axis; if they do, give a larger alpha in Solver/Shifts/Values."};
    const double norm = solvesM_.normOfA() + solvesN_.normOfA();
    if (idleSteps >= mostIdleSteps &&
        least < floorInRoundings * epsilon * (1 + norm * norm2(x) / size))
      break;
  }
  return {};
} catch (const Breakdown& failure) {
  return {Cause::FailedSolve, failure.what()};
}

void Splitting::raiseAlpha() { alpha_ *= alphaFactor; }

void Splitting::reportWork() const {
  Report& report = context_.report;
  report.method = toString(Method::GadiHs);

  report.shiftedSolver = text(solvesM_.backend().name(), " and ", solvesN_.backend().name());
  report.factorizations = solvesM_.factorizations() + solvesN_.factorizations();
  report.krylovIterations = solvesM_.krylovIterations() + solvesN_.krylovIterations();
  report.solvedColumns = solvesM_.solvedColumns() + solvesN_.solvedColumns();
}

}  // namespace RGADI::Details
