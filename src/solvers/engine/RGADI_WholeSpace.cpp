#include "RGADI_WholeSpace.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"
#include "RGADI_Projection.hpp"
#include "RGADI_Watchdog.hpp"

namespace RGADI::Details {
namespace {

/// The eigenvalues of (M, N); none if N is singular.
std::vector<Complex> spectrum(const DenseEquation& dense, double scale) {
  try {
    std::vector<Complex> values = eigen(dense.withoutMass(dense.M), false).values;
    if (std::all_of(values.begin(), values.end(),
                    [&](Complex v) { return std::abs(v) < 1e14 * scale; }))
      return values;
  } catch (const Breakdown&) {
    return {};
  }
  return {};
}

}  // namespace

DenseEquation densify(const MatrixEquation& equation) {
  const System& system = equation.pencil.system();
  const int n = static_cast<int>(system.order());
  const Block identity = distribute(system.shape(), Matrix::identity(n));
  const auto whole = [&](const Block& x) { return x.empty() ? Matrix(n, 0) : replicate(x); };
  return {whole(equation.pencil.applyM(identity)),
          system.hasMass() ? whole(equation.pencil.applyN(identity)) : Matrix(), whole(equation.B),
          whole(equation.W)};
}

bool mayUseWholeSpace(const Context& context, const MatrixEquation& equation) {
  return context.options.wholeSpace && equation.pencil.system().order() <= 2500;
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
    if (marginal &&
        rightmost(eigen(dense.closedLoop(*X), false).values).real() > -1e-6 * pencil.scale())
      return std::nullopt;
    const double enough = 0.1 * context.options.tolerance * equation.constantNorm;
    const Block Z = distribute(pencil.system().shape(), factorOfSolution(dense, *X, enough));
    Solution solution = compressAndCertify(context, equation, Z);
    solution.extraction = "projection onto the whole space";
    return solution;
  } catch (const Breakdown&) {
    return std::nullopt;
  }
}

}  // namespace RGADI::Details
