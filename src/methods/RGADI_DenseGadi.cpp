#include "RGADI_DenseFactor.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_FixedShifts.hpp"
#include "RGADI_Lanczos.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_NewtonState.hpp"

#include "RGADI_Stability.hpp"
#include "RGADI_Truncation.hpp"

namespace RGADI::Details {
namespace {

/// The history is printed with fewer digits.
constexpr double normTolerance = 1e-5;
/// A few roundings, for the products in a residual.
constexpr double residualRounding = 1e-15;
/// A step is idle if it gains less than this; so is a Newton step at the second.
constexpr double idleRatio = 0.999, idleNewtonRatio = 0.9;
/// A feedback that changes less than this has converged to rounding.
constexpr double negligibleChange = 1e-12;

/// No transient grows so far. An inner equation's constant term may itself be 1e20 times the
/// user's.
constexpr double divergence = 1e20, innerDivergence = 1e40;

double symmetricNorm(const Matrix& a) {
  return estimateSymmetricNorm(
      a.rows(), [&](const Matrix& x) { return a * x; }, normTolerance);
}

/// The two half steps of the paper's GADI for M X N^T + N X M^T + W W^T = 0, as one:
///
///   X <- X + (2 - omega) alpha S residual(X) S^T,    S = (M - alpha N)^-1.
class DenseGadi {
 public:
  DenseGadi(DenseEquation lyapunov, std::vector<Complex> shifts, double omega, Matrix start)
      : equation_(std::move(lyapunov)),
        shifts_(std::move(shifts)),
        omega_(omega),
        X_(std::move(start)),
        residual_(equation_.residual(X_)),
        norm_(symmetricNorm(residual_)),
        least_(norm_) {}

  void step() {
    const double alpha = shifts_[steps_++ % shifts_.size()].real();
    if (alpha != alpha_) {
      const Matrix identity = Matrix::identity(X_.rows());
      S_ = Lu(equation_.M - alpha * (equation_.N.empty() ? identity : equation_.N)).solve(identity);
      alpha_ = alpha;
    }
    X_ += (2 - omega_) * alpha * symmetricPart(timesTranspose(S_ * residual_, S_));
    residual_ = equation_.residual(X_);
    norm_ = symmetricNorm(residual_);
    const double rounding = residualRounding * frobeniusNorm(equation_.M) * frobeniusNorm(X_) *
                            (equation_.N.empty() ? 1 : frobeniusNorm(equation_.N));
    idleSteps_ = norm_ > idleRatio * least_ && norm_ < rounding ? idleSteps_ + 1 : 0;
    least_ = std::min(least_, norm_);
  }

  const Matrix& X() const { return X_; }
  double residual() const { return norm_; }
  double alpha() const { return alpha_; }
  int steps() const { return steps_; }
  bool hasStalled() const { return idleSteps_ >= 2 * shifts_.size(); }

 private:
  DenseEquation equation_;
  std::vector<Complex> shifts_;
  double omega_, alpha_ = 0;
  Matrix X_, residual_, S_;
  double norm_, least_;
  int steps_ = 0;
  std::size_t idleSteps_ = 0;
};

Candidate factored(const Task& task, const DenseEquation& dense, const Matrix& X,
                   const Termination& termination) {
  Candidate candidate;
  if (termination.cause != Cause::Growth) {
    const Matrix F = factorOfSolution(dense, X, task.absolute(task.budget().part));
    candidate = truncated(
        task, SignedFactor::positive(orthogonalColumns(distribute(task.equation.W(), F))));
  }
  candidate.termination = termination;
  candidate.extraction = "factor of the dense iterate";
  return candidate;
}

}  // namespace

void requireDenseFits(Method method, const System& system) {
  constexpr double matricesAtOnce = 14, mostEntriesForLapack = 2e9;
  const double entries = std::pow(system.order(), 2), memory = memoryPerRank(system.comm());
  require(8 * matricesAtOnce * entries <= memory && entries <= mostEntriesForLapack,
          toString(method), " keeps dense matrices of order ", system.order(),
          " on every rank. They need ", 8e-9 * matricesAtOnce * entries, " GB, and ", 1e-9 * memory,
          " GB are free. Set Solver/Method to ",
          method == Method::Gadi ? "R-GADI" : "Newton R-GADI",
          ", which has the same iterates in low rank.");
}

Candidate solveByDenseGadi(const Task& task) {
  const Context& context = task.context;
  const StandardEquation& equation = task.equation;
  const DenseEquation dense = densify(equation);
  Pencil pencil = equation.pencil;
  DenseGadi gadi(dense, fixedShifts(context.options.shifts, pencil, true), context.options.omega,
                 Matrix(dense.M.rows(), dense.M.rows()));
  std::optional<Termination> termination;
  while (!termination) {
    gadi.step();
    const double residual = gadi.residual() / equation.working.unit;
    context.recordShift(gadi.alpha());
    context.recordIteration(residual, text("shift ", gadi.alpha()));
    const bool done = residual <= task.budget().truncation || gadi.hasStalled();
    termination = residual > divergence ? Termination{Cause::Growth}
                  : done                ? Termination()
                                        : task.limitReached();
  }
  return factored(task, dense, gadi.X(), *termination);
}

Candidate solveByDenseNewton(const Task& task) {
  const Context& context = task.context;
  const StandardEquation& equation = task.equation;
  const Options& options = context.options;
  const Block& shape = equation.pencil.system().shape();
  const DenseEquation dense = densify(equation);
  const int n = dense.M.rows();
  NewtonState start(equation, task.goal.feedback);
  int stabilized = 0;
  while (const std::optional<Mode> mode = checkStability(context, equation, start.G, {}).mode) {
    if (!isReachable(*mode, equation.B())) return {unreachableTermination(*mode)};
    if (++stabilized > mostUnstableModes) return {{Cause::TooManyModes}};
    start.stabilize(equation, *mode, false);
  }
  Matrix X(n, n), G = start.G.empty() ? Matrix(n, dense.B.columns()) : replicate(start.G);
  std::optional<Termination> termination;
  for (double last = 1; !termination;) {
    Pencil loop = equation.pencil.withFeedback(distribute(shape, G), equation.B());
    // The warm start: each inner iteration goes on from the last Newton iterate.
    DenseGadi inner(
        {dense.M - timesTranspose(G, dense.B), dense.N, Matrix(n, 0), sideBySide(dense.W, G)},
        fixedShifts(options.shifts, loop, true), options.omega, X);
    do {
      inner.step();
      context.recordShift(inner.alpha());
    } while (inner.residual() > task.absolute(task.budget().part) &&
             inner.residual() < innerDivergence * equation.working.unit && !inner.hasStalled() &&
             inner.steps() < options.maximumInnerIterations && !context.observer.stopRequested());
    X = inner.X();
    const Matrix nextG = (dense.N.empty() ? X : dense.N * X) * dense.B;
    const double change = norm2(nextG - G) / std::max(norm2(nextG), 1e-300);
    const double residual = symmetricNorm(dense.residual(X)) / equation.working.unit;
    G = nextG;
    context.report.innerIterations.push_back(inner.steps());
    context.recordIteration(residual,
                            text(inner.steps(), " inner steps, feedback change ", change));
    if (inner.residual() >= innerDivergence * equation.working.unit) {
      termination = {Cause::Growth};
    } else if (options.stopOnFeedbackChange && change <= options.tolerance &&
               residual <= std::sqrt(options.tolerance)) {
      termination = {Cause::FeedbackSettled};
    } else if ((!options.stopOnFeedbackChange && residual <= task.budget().truncation) ||
               (change < negligibleChange && residual > idleNewtonRatio * last &&
                inner.hasStalled())) {
      termination = Termination();
    } else {
      termination = task.limitReached();
    }
    last = residual;
  }
  return factored(task, dense, X, *termination);
}

}  // namespace RGADI::Details
