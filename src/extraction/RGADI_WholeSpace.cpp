#include "RGADI_WholeSpace.hpp"

#include <algorithm>
#include <utility>

#include "RGADI_Agreement.hpp"
#include "RGADI_DenseFactor.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_DenseSpectrum.hpp"
#include "RGADI_Extraction.hpp"

namespace RGADI::Details {
namespace {

/// Relative to the large eigenvalues of M: beyond this, N is singular to working precision.
constexpr double largestFiniteEigenvalue = 1e14;
/// About twenty matrices at once.
constexpr double denseBytesPerEntry = 160;
/// Up to this order, a dense solve is a cheap second opinion. Beyond it, a basis of half the order
/// already costs as much to compress.
constexpr int secondOpinionOrder = 500;
/// Few runs take fewer steps, so a basis that fills the space by then need not be built.
constexpr int fewestSteps = 8;
/// Once the steps have cost this share of a dense solve, and 20 ms, the rank is likely near the
/// order.
constexpr double shareOfDenseWork = 0.15, noticeableWork = 2e7;
/// After a dense solution with this many digits, the iteration may round more kindly, but gets only
/// three times its steps so far, and a few more, to show it; and no more work than it had before.
constexpr double decentResidual = 1e-4;
constexpr int graceFactor = 3, graceSteps = 30;

bool hasSingularMass(const DenseEquation& dense, const Pencil& pencil) {
  try {
    return !dense.N.empty() &&
           !(frobeniusNorm(dense.withoutMass(dense.M)) <
             largestFiniteEigenvalue * pencil.solves().normOfA() / pencil.solves().normOfE());
  } catch (const Breakdown&) {
    return true;
  }
}

/// A factor of the solution. Throws Breakdown if there is none.
Matrix factorOfDenseSolution(const DenseEquation& dense, double target) {
  const int n = dense.M.rows();
  const std::optional<Matrix> X =
      solveByNewton(dense, dense.B.empty() ? Matrix(n, n) : solveByHamiltonian(dense));
  if (!X) throw Breakdown("the loop is not stable");
  return factorOfSolution(dense, *X, target);
}

/// With an ill-conditioned N, solving for N X N^T leaves the smaller residual.
Matrix denseFactor(const DenseEquation& dense, double target) {
  Matrix F = factorOfDenseSolution(dense, target);
  if (dense.N.empty()) return F;
  const auto residualOf = [&](const Matrix& Z) {
    return frobeniusNorm(dense.residualOfFactor(Z, std::vector<double>(Z.columns(), 1)));
  };
  const double residual = residualOf(F);
  if (residual <= target) return F;
  try {
    Matrix other = dense.withoutMass(factorOfDenseSolution(dense.withMassInside(), target));
    return residualOf(other) < residual ? other : F;
  } catch (const Breakdown&) {
    return F;
  }
}

class WholeSpaceExtraction : public Extraction {
 public:
  using Extraction::Extraction;

  std::optional<Ending> attempt() override {
    const bool fills =
        run.X.basis().columns() * (run.order() > secondOpinionOrder ? 2 : 1) >= run.order();
    const double dense = denseSolveWork(static_cast<int>(run.order()), !run.equation.B.empty());
    wide_ = dense > noticeableWork &&
            (run.context.options.denseAtOnce ||
             static_cast<long long>(fewestSteps) * run.X.W.columns() >= run.order());
    return fills || wide_ || run.work.total() > shareOfDenseWork * dense + noticeableWork
               ? solveOnce()
               : std::nullopt;
  }

  bool callsForAnEnd() const override {
    return run.X.steps() == lastStep_ || (lastStep_ >= 0 && run.work.total() > lastWork_);
  }

  Ending conclude(const Ending& ending) override {
    if (!isNumerical(ending) || run.order() > secondOpinionOrder) return ending;
    return solveOnce().value_or(ending);
  }

 private:
  std::optional<Ending> solveOnce() {
    if (std::exchange(tried_, true)) return std::nullopt;
    const std::optional<Solution> solution = solveOnWholeSpace(run.context, run.equation);
    if (!solution) return std::nullopt;
    if (solution->ending.status != Status::Stagnated && !solution->converged())
      return solution->ending;
    if (run.best.offer(*solution)) {
      std::vector<double>& history = run.context.report.history;
      if (!history.empty()) history.back() = solution->residual;
      return solution->ending;
    }
    if (solution->residual < decentResidual || isAtRoundingLimit(run.equation, *solution)) {
      lastStep_ = wide_ ? run.X.steps() : graceFactor * run.X.steps() + graceSteps;
      lastWork_ = 2 * run.work.total() + noticeableWork;
    }
    return std::nullopt;
  }

  bool tried_ = false, wide_ = false;
  int lastStep_ = -1;
  double lastWork_ = 0;
};

}  // namespace

std::unique_ptr<Extraction> makeWholeSpaceExtraction(const Run& run) {
  return std::make_unique<WholeSpaceExtraction>(run);
}

bool mayUseWholeSpace(const Context& context, const MatrixEquation& equation) {
  const System& system = equation.pencil.system();
  const long long n = system.order();
  return context.options.wholeSpace &&
         (n <= largestDenseOrder ||
          (equation.B.empty() && n <= largestDenseLyapunov &&
           denseBytesPerEntry * static_cast<double>(n * n) <= memoryPerRank(system.comm())));
}

std::optional<Solution> solveOnWholeSpace(const Context& context, const MatrixEquation& equation) {
  const Pencil& pencil = equation.pencil;
  const DenseEquation dense = densify(equation);
  if (hasSingularMass(dense, pencil)) return Solution::none(singularMassEnding());
  try {
    const double target = context.options.tolerance * equation.constantNorm;
    const std::optional<Matrix> F =
        unlessInterrupted(pencil.system().comm(), context.observer, dense.M.rows(),
                          [dense, target] { return denseFactor(dense, target); });
    if (!F) return Solution::none(context.interrupted());
    const Block Z = distribute(pencil.system().shape(), *F);
    Solution solution = compressAndCertify(context, equation, Z);
    solution.extraction = "projection onto the whole space";
    solution.isDense = true;
    return solution;
  } catch (const Breakdown&) {
    if (!dense.B.empty()) return std::nullopt;
    const std::optional<Mode> mode = checkAllEigenvalues(context, equation, {}).mode;
    return mode ? std::optional(Solution::none(unstableEnding(*mode))) : std::nullopt;
  }
}

}  // namespace RGADI::Details
