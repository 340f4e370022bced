#include "RGADI_WholeSpace.hpp"

#include <algorithm>
#include <utility>

#include "RGADI_DenseFactor.hpp"
#include "RGADI_DenseForm.hpp"
#include "RGADI_Endings.hpp"
#include "RGADI_Extraction.hpp"
#include "RGADI_Modes.hpp"

namespace RGADI::Details {
namespace {

// Relative to the large eigenvalues of M:
/// beyond this, N is singular to working precision;
constexpr double largestFiniteEigenvalue = 1e14;
/// rounding splits the Hamiltonian's double eigenvalue on the axis by up to this.
constexpr double splitMarginalPair = 1e-6;
/// Up to this order, a dense solve is a cheap second opinion.
constexpr int secondOpinionOrder = 500;
/// After a dense solution with this many digits, the iteration may round more kindly, but gets only
/// three times its steps so far, and a few more, to show it.
constexpr double decentResidual = 1e-4;
constexpr int graceFactor = 3, graceSteps = 30;

/// The eigenvalues of (M, N); none if N is singular.
std::vector<Complex> spectrum(const DenseEquation& dense, double scale) {
  try {
    std::vector<Complex> values = eigen(dense.withoutMass(dense.M), false).values;
    if (std::all_of(values.begin(), values.end(),
                    [&](Complex v) { return std::abs(v) < largestFiniteEigenvalue * scale; }))
      return values;
  } catch (const Breakdown&) {
    return {};
  }
  return {};
}

class WholeSpaceExtraction : public Extraction {
 public:
  using Extraction::Extraction;

  std::optional<Ending> attempt() override {
    return run.X.basis().columns() >= run.order() ? solveOnce() : std::nullopt;
  }
  bool callsForAnEnd() const override { return run.X.steps() == lastStep_; }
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
    if (solution->residual < decentResidual) lastStep_ = graceFactor * run.X.steps() + graceSteps;
    return std::nullopt;
  }

  bool tried_ = false;
  int lastStep_ = -1;
};

}  // namespace

std::unique_ptr<Extraction> makeWholeSpaceExtraction(const Run& run) {
  return std::make_unique<WholeSpaceExtraction>(run);
}

bool mayUseWholeSpace(const Context& context, const MatrixEquation& equation) {
  return context.options.wholeSpace && equation.pencil.system().order() <= largestDenseOrder;
}

std::optional<Solution> solveOnWholeSpace(const Context& context, const MatrixEquation& equation) {
  const Pencil& pencil = equation.pencil;
  const DenseEquation dense = densify(equation);
  const int n = dense.M.rows();
  const double band = marginalBand(pencil);
  const std::vector<Complex> open = spectrum(dense, pencil.scale());
  if (open.empty()) return Solution::none(singularMassEnding());
  const bool stable = rightmost(open).real() < -band;
  if (!stable && dense.B.empty()) return Solution::none(unstableEnding(pencil, rightmost(open)));
  try {
    const std::optional<Matrix> X =
        solveByNewton(dense, dense.B.empty() ? Matrix(n, n) : solveByHamiltonian(dense));
    if (!X) return std::nullopt;
    // Rounding can pass off a marginal mode that no feedback moves as one just on the left.
    const bool marginal = std::any_of(open.begin(), open.end(),
                                      [&](Complex v) { return std::abs(v.real()) <= band; });
    if (marginal && rightmost(eigen(dense.closedLoop(*X), false).values).real() >
                        -splitMarginalPair * pencil.scale())
      return std::nullopt;
    const double target = context.options.tolerance * equation.constantNorm;
    const Block Z = distribute(pencil.system().shape(), factorOfSolution(dense, *X, target));
    Solution solution = compressAndCertify(context, equation, Z);
    solution.extraction = "projection onto the whole space";
    return solution;
  } catch (const Breakdown&) {
    return std::nullopt;
  }
}

}  // namespace RGADI::Details
