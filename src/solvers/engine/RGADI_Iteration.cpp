#include "RGADI_Iteration.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {

Iteration::Iteration(const Pencil& pencil, const Block& W, IterationSetup setup)
    : setup_(std::move(setup)),
      pencil_(pencil),
      W_(W.copy()),
      gramOfW_(transposeTimes(W, W)),
      firstResidual_(symmetricNorm2(gramOfW_)),
      undampedResidual_(firstResidual_),
      residual_(firstResidual_),
      aim_(setup_.target),
      basis_(pencil, W, setup_.quadratic),
      window_(W, setup_.quadratic),
      watchdog_(setup_.quadratic ? setup_.B : Block()) {
  if (setup_.omega > 0) damping_.emplace(setup_.omega);
}

void Iteration::step(Complex shift) {
  const double tolerance = std::min(0.05, setup_.solveTolerance(setup_.target / undampedResidual_));
  // V = (M - shift N)^-1 W, scaled so that X <- X + V V^T
  const Block solution = pencil_.solve(shift, W_, tolerance);
  const Step step =
      makeStep(shift, W_.columns(), transposeTimes(solution, setup_.B), setup_.quadratic);
  const Block V = solution * step.fromSolution, NV = pencil_.applyN(V);
  const double size = squaredNorm2(NV), change = size * std::pow(norm2(step.J), 2);
  if (!std::isfinite(change)) throw Breakdown("a step overflowed");
  traceOfNXN_ += size;
  change_ = change / undampedResidual_;
  frozenSteps_ = change_ < 1e-8 ? frozenSteps_ + 1 : 0;

  // W <- W + N V J^T
  W_.addProduct(NV, step.J.transposed());
  gramOfW_ = transposeTimes(W_, W_);
  undampedResidual_ = symmetricNorm2(gramOfW_);

  // G <- G + N V V^T B
  const Block added = NV * step.b;
  addScaled(added, 1, G_);
  G_ = added;
  if (setup_.quadratic) pencil_ = pencil_.withFeedback(G_, setup_.B);

  window_.push(step, NV, W_);
  if (setup_.keepBasis) basis_.append(step, V);
  usedShifts_.push_back(shift);
  if (damping_) {
    damping_->advance(shift);
    updateDampedResidual();
  } else {
    residual_ = undampedResidual_;
  }
}

void Iteration::updateDampedResidual() {
  // Its cost grows with the square of the steps, so late in a long run the last rate stands in for
  // it.
  constexpr int alwaysExact = 60;
  const int since = steps() - stepAtExactResidual_;
  residual_ *= dampedRate_;
  if (steps() > alwaysExact && since < steps() / 8 && residual_ > setup_.target) return;
  const int p = W_.columns();
  const double before = residual_ / std::pow(dampedRate_, since);
  residual_ = damping_->residualNorm(damping_->coordinates(basis_.triangle(false), p), p);
  dampedRate_ = std::clamp(std::pow(residual_ / before, 1.0 / since), 0.1, 1.0);
  stepAtExactResidual_ = steps();
}

double Iteration::rounding() const {
  return W_.storage().epsilon() * (firstResidual_ + pencil_.scale() * traceOfNXN_);
}

ShiftCosts Iteration::costs() const {
  const int p = W_.columns();
  return shiftCosts(pencil_, p, p + (setup_.quadratic ? setup_.B.columns() : 0), basis_.columns());
}

Complex Iteration::nextShift() {
  if (!setup_.shifts.empty()) return setup_.shifts[usedShifts_.size() % setup_.shifts.size()];
  if (usedShifts_.empty()) return firstShift(pencil_, W_);
  // A damped iterate lags behind W, and needs the same shifts again.
  if (damping_ && cycleLength_ == 0 && undampedResidual_ < setup_.target)
    cycleLength_ = usedShifts_.size();
  if (cycleLength_ > 0) return usedShifts_[usedShifts_.size() - cycleLength_];
  // Steps that leave W as it is mean that it holds far larger eigenvalues.
  if (frozenSteps_ >= 2 || model_.empty()) return 100 * std::abs(lastShift());

  ShiftQuestion question{model_, pencil_.solves().cachedShifts(), costs(),
                         aim_ / undampedResidual_};
  question.allowComplex = pencil_.solves().backend().supportsComplexShifts();
  // The order of the shifts does not matter, so a new one can wait until the Ritz values are
  // better.
  question.allowNew = work_ - workAtFactorization_ >= 0.7 * question.costs.factorization;

  return planShift(question);
}

std::optional<Trouble> Iteration::diagnose() {
  const double growth = undampedResidual_ / firstResidual_;
  if (growth > 1e40) return Trouble{divergedEnding(), {}};
  if (undampedResidual_ <= 1e-3 * setup_.target) return std::nullopt;
  if (watchdog_.findsSingularMass(pencil_, W_, steps(), change_))
    return Trouble{singularMassEnding(), {}};
  if (frozenSteps_ >= 20 + static_cast<int>(setup_.shifts.size()))
    return Trouble{{Status::Stagnated,
                    "The steps no longer change the residual, since the shifts are far too small. "
                    "Set Solver/Shifts/Strategy to Auto."},
                   {}};
  // Between two eigenvalue problems, which cost 100 m^3, the old Ritz values serve.
  const double m = window_.columns();
  const bool fresh = model_.empty() || steps() <= 4 || growth > 1e4 || ++stepsOnModel_ >= 3 ||
                     stepsOnModel_ * costs().step >= 100 * m * m * m;
  if (!fresh) {
    for (RitzValue& ritz : model_) ritz.weight *= std::max(1e-3, stepFactor(ritz, lastShift()));
    return std::nullopt;
  }
  model_ = window_.model(gramOfW_);
  stepsOnModel_ = 0;
  return watchdog_.inspect(pencil_, model_, W_, steps(), growth);
}

std::optional<Trouble> Iteration::advance() {
  ShiftedSolves& solves = pencil_.solves();
  const int factorizations = solves.factorizations();
  Complex shift = nextShift();
  for (int attempt = 1;; ++attempt) {
    try {
      step(shift);
      break;
    } catch (const Breakdown& failure) {
      if (attempt == 2 || !setup_.shifts.empty())
        return watchdog_.explain(pencil_, shift, W_, failure);
      // The shift may have hit an unstable eigenvalue.
      shift += 0.17 * std::abs(shift);
    }
  }
  const ShiftCosts cost = costs();
  if (solves.factorizations() > factorizations) {
    work_ += isComplex(shift) ? cost.complexFactorization : cost.factorization;
    workAtFactorization_ = work_;
  }
  work_ += isComplex(shift) ? cost.complexStep : cost.step;
  return diagnose();
}

std::optional<Matrix> Iteration::dampedCoefficients() const {
  return damping_ ? std::optional(damping_->solutionFactor(W_.columns())) : std::nullopt;
}

Block Iteration::iterate() const {
  const std::optional<Matrix> c = dampedCoefficients();
  return c ? basis_.vectors() * *c : basis_.vectors().leading(basis_.columns());
}

Block Iteration::residualFactor() {
  if (!damping_) return W_;
  const int p = W_.columns(), k = basis_.columns();
  Matrix c = damping_->residualFactor(p);
  const Svd parts = svd(damping_->coordinates(basis_.triangle(false), p) * c);
  c = c * parts.V.columnRange(0, std::max(1, parts.rank(1e-3)));
  Block factor = pencil_.applyN(basis_.vectors() * c.rowRange(0, k));
  factor.addProduct(W_, c.rowRange(k, p));
  return factor;
}

}  // namespace RGADI::Details
