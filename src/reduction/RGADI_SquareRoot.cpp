#include "RGADI_SquareRoot.hpp"

#include <algorithm>
#include <numeric>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Dispatch.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_TransferFunction.hpp"

namespace RGADI::Details {
namespace {

/// A Gramian's relative error is about its residual; this allows for its condition.
constexpr double errorPerResidual = 100;
/// An estimated error has the condition in it, and is right to a small factor.
constexpr double estimateSafety = 10;
/// With a larger error, the bound would be a useless share of the gain.
constexpr double largestUsefulError = 1e-2;
/// With states this far from balance, compression may have cut what the other Gramian needs.
constexpr double tolerableImbalance = 300;
/// Out of reach, so that a solve goes on until rounding stops it.
constexpr double toRounding = 1e-18;

/// Singular values below this share of the first are rounding errors.
constexpr double numericalRankCut = 1e-13;
/// With neither an order nor a bound given, the bound is this share of the first singular value.
constexpr double defaultBoundShare = 1e-4;

Operands gramianOperands(Operands operands, bool observability) {
  operands.equation = Equation::Lyapunov;
  operands.observability = observability;
  operands.Q = {};
  return operands;
}

void mergeInto(Report& whole, const Report& part) {
  if (whole.status == Status::Converged || part.status == Status::Interrupted) {
    whole.status = part.status;
    whole.message = part.message;
  }
  whole.method = part.method;
  whole.structure = part.structure;
  whole.shiftedSolver = part.shiftedSolver;
  whole.residual = std::max(whole.residual, part.residual);
  whole.backwardError = std::fmax(whole.backwardError, part.backwardError);
  whole.limitedByRounding = whole.limitedByRounding || part.limitedByRounding;
  whole.estimatedError = std::max(whole.estimatedError, part.estimatedError);
  whole.iterations += part.iterations;
  whole.history.insert(whole.history.end(), part.history.begin(), part.history.end());
  whole.columns = std::max(whole.columns, part.columns);
  whole.factorizations += part.factorizations;
  whole.krylovIterations += part.krylovIterations;
  whole.solvedColumns += part.solvedColumns;
  whole.seconds.verification += part.seconds.verification;
  for (const Complex shift : part.shifts)
    if (std::count(whole.shifts.begin(), whole.shifts.end(), shift) == 0)
      whole.shifts.push_back(shift);
}

double boundAt(const std::vector<double>& values, int order) {
  return 2 * std::accumulate(values.rbegin(), values.rend() - order, 0.0);
}

int chooseOrder(Observer& observer, const ReductionOptions& wanted,
                const std::vector<double>& values) {
  if (wanted.order > 0) return wanted.order;
  const double bound =
      wanted.errorBound > 0 ? wanted.errorBound : defaultBoundShare * values.front();
  if (wanted.errorBound == 0)
    observer.note(text("No order or error bound is given, so the bound is ", bound, ", which is ",
                       defaultBoundShare, " times the largest Hankel singular value"));
  int order = 1;
  while (boundAt(values, order) > bound) ++order;
  return order;
}

bool isStable(const Matrix& A) { return rightmost(eigen(A, false).values).real() < 0; }

Teuchos::SerialDenseMatrix<int, double> exported(Matrix a) {
  return {Teuchos::Copy, a.data(), a.stride(), a.rows(), a.columns()};
}

/// With Zo^T E Zc = U S V^T, the bases are Zo U S^(-1/2) and Zc V S^(-1/2).
void truncate(const Context& context, const ReductionOptions& wanted, const Operands& operands,
              const System& system, const Block& Zo, const Block& Zc, double error,
              Reduction& result) {
  const Svd hankel = svd(transposeTimes(Zo, system.applyE(Zc, false)));
  const int rank = hankel.rank(numericalRankCut);
  ReducedSystem& reduced = result.system;
  std::vector<double>& values = reduced.hankelSingularValues;
  values.assign(hankel.values.begin(), hankel.values.begin() + rank);
  if (rank == 0) return context.observer.warn("The transfer function is zero, so the order is 0.");

  result.imbalance = norm2(Zo) * norm2(system.applyE(Zc, false)) / values.front();
  const int asked = chooseOrder(context.observer, wanted, values);
  int order = std::min(asked, rank);
  std::vector<double> scale(order);
  for (int i = 0; i < order; ++i) scale[i] = 1 / std::sqrt(values[i]);
  const Block left = Zo * hankel.U.columnRange(0, order).scaledColumns(scale);
  const Block right = Zc * hankel.V.columnRange(0, order).scaledColumns(scale);
  const Matrix A = transposeTimes(left, system.applyA(right, false));

  const double resolution = values.front() * std::max(error, numericalRankCut);
  const auto resolved =
      std::count_if(values.begin(), values.end(), [&](double s) { return s > resolution; });
  // States beyond that are noise, and may be unstable.
  while (order > std::max<long>(resolved, 1) && !isStable(A.resized(order, order))) --order;
  if (order < asked)
    context.observer.warn(text("The order is capped at ", order, " and not ", asked,
                               ", since that is the numerical rank of the Gramians."));
  if (order > resolved || (wanted.errorBound > 0 && wanted.errorBound < 2 * resolution))
    context.observer.warn(text("The Gramians' accuracy is too low for the order ", order,
                               ": they resolve ", resolved, " Hankel singular values, down to ",
                               resolution, ". Lower Solver/Convergence Tolerance or the order."));

  result.left = left.view(0, order);
  result.right = right.view(0, order);
  reduced.order = order;
  reduced.errorBound = std::max(boundAt(values, order), 2 * resolution);
  reduced.stable = isStable(A.resized(order, order));
  reduced.A = exported(A.resized(order, order));
  reduced.B = exported(transposeTimes(result.left, operands.B));
  reduced.C = exported(transposeTimes(operands.CTranspose, result.right));
  context.observer.note(text("Reduced to order ", order, " with the error bound ",
                             reduced.errorBound, reduced.stable ? "; stable" : "; not stable"));
}

/// `accuracy` is for the Gramians; they count as converged by the tolerance of the context.
Reduction reduceOnce(const Context& context, const ReductionOptions& wanted,
                     const Operands& operands, const std::array<StandardForm, 2>& forms,
                     ShiftedSolves& solves, Options accuracy) {
  Report& report = context.report;
  report.status = Status::Converged;
  report.residual = 0;
  const System& system = solves.system();
  const bool checked = accuracy.largestCheckedOrder > 0;
  Reduction result;
  const std::array<Report*, 2> parts{&result.system.controllability, &result.system.observability};
  const std::array<Block*, 2> factors{&result.controllability, &result.observability};
  double worstError = 0;
  // Then stability has been checked already.
  const bool again = accuracy.tolerance < context.options.tolerance;
  accuracy.balancedResidualSuffices = true;
  accuracy.acceptRoundingLimit = false;
  for (int i = 0; i < 2; ++i) {
    // The bound holds for a stable system only, so that is checked at any size, and once.
    accuracy.largestCheckedOrder = checked && i == 1 ? system.order() : 0;
    Report& part = *parts[i];
    part.equation = gramianOperands(operands, i == 1).formula(system.hasMass());
    context.observer.note(text("Solving ", part.equation, " with n = ", system.order()));
    const Solution gramian =
        solveMatrixEquation({accuracy, context.observer, part}, forms[i], solves);
    // R2-ADI may leave columns of negative sign.
    *factors[i] = gramian.X.part(1);
    const double error = std::isfinite(gramian.balancedError)
                             ? estimateSafety * gramian.balancedError
                             : errorPerResidual * gramian.balancedResidual;
    worstError = std::max(worstError, error);
    // The two have much the same rank.
    accuracy.denseAtOnce = gramian.isDense;
    // The bound allows for the Gramians' accuracy, and is tested on the model.
    const bool enough = gramian.balancedResidual <= context.options.tolerance;
    if ((part.status == Status::Stagnated &&
         (enough || (part.limitedByRounding && error <= largestUsefulError))) ||
        (part.status == Status::MaximumIterations && enough && again)) {
      part.status = Status::Converged;
      part.message.clear();
    }
    mergeInto(report, part);
    if (part.status == Status::Unstable || part.status == Status::Singular) return result;
  }
  truncate(context, wanted, operands, system, result.observability, result.controllability,
           worstError, result);
  return result;
}

}  // namespace

Reduction reduceBySquareRoot(const Context& context, const ReductionOptions& wanted, Model model) {
  const ModelChain prepared = preparedSystem(std::move(model), context);
  const Operands& operands = prepared.model().operands;
  const System& system = prepared.system();
  require(!operands.B.empty() && !operands.CTranspose.empty(),
          "Balanced truncation needs both B and C.");
  require(wanted.order == 0 || wanted.errorBound == 0,
          "Reduction has both an Order and an Error Bound. Give one of them.");
  require(system.canTranspose(),
          "Balanced truncation needs products with A^T and E^T. Give the operators a transposed "
          "apply, or call Problem::setSymmetric if they are symmetric.");
  if (context.options.method == Method::Gadi) requireDenseFits(Method::Gadi, system);
  const std::array<Operands, 2> gramians{gramianOperands(operands, false),
                                         gramianOperands(operands, true)};
  const std::array<StandardForm, 2> forms{
      StandardForm({prepared.model().system, gramians[0], prepared.model().structure}, context),
      StandardForm({prepared.model().system, gramians[1], prepared.model().structure}, context)};
  Report& report = context.report;
  report.equation =
      gramians[0].formula(system.hasMass()) + " and " + gramians[1].formula(system.hasMass());
  context.observer.note(text("Balanced truncation by the square-root method, with ",
                             toString(context.options.method), " to the tolerance ",
                             context.options.tolerance));
  // One set of factorizations serves both Gramians, since the second solves with the transposes.
  ShiftedSolves solves(system, context.options.shifted, 2 * std::max(1, forms[0].solvedColumns()),
                       context.observer, report.seconds);

  Reduction result = reduceOnce(context, wanted, operands, forms, solves, context.options);
  const bool exactAlready = result.system.controllability.limitedByRounding &&
                            result.system.observability.limitedByRounding;
  const bool lopsided = result.imbalance > tolerableImbalance && !exactAlready;
  if (result.system.order > 0 && report.status == Status::Converged &&
      (lopsided || !keepsBound(operands, solves, result.system))) {
    // In badly scaled states, what is negligible in one Gramian can be what matters with the other.
    context.observer.note(
        "The error bound is in doubt, so the Gramians are solved again, to rounding");
    Options exact = context.options;
    exact.tolerance = toRounding;
    exact.compress = false;
    const Reduction again = reduceOnce(context, wanted, operands, forms, solves, exact);
    if (report.status != Status::Interrupted && again.system.order > 0) result = again;
    if (report.status == Status::Converged && !keepsBound(operands, solves, result.system)) {
      report.status = Status::Stagnated;
      report.message =
          "The reduced system misses its error bound, since rounding has spoilt the Gramians. Ask "
          "for a larger bound or a lower order.";
    }
  }
  result.system.D =
      exported(operands.D.resized(operands.CTranspose.columns(), operands.B.columns()));
  result.controllability = prepared.restoreFactor(result.controllability, false);
  result.observability = prepared.restoreFactor(result.observability, true);
  if (result.system.order == 0) return result;
  result.left = prepared.restoreFactor(result.left, true);
  result.right = prepared.restoreFactor(result.right, false);
  if (!result.system.stable && report.status == Status::Converged) {
    report.status = Status::Unstable;
    report.message =
        "The reduced system is not stable. Lower Solver/Convergence Tolerance, or choose "
        "an order that does not split equal Hankel singular values.";
  }
  if (wanted.frequencySamples == 0) return result;
  result.response =
      compareResponses(context.observer, operands, solves, result.system, wanted.frequencySamples);
  const int sampled = static_cast<int>(result.response.frequencies.size());
  if (report.status == Status::Converged && sampled < wanted.frequencySamples &&
      context.observer.stopRequested()) {
    report.status = Status::Interrupted;
    report.message = text("Stopped on request after ", sampled, " of ", wanted.frequencySamples,
                          " frequency samples. The reduced system is complete.");
  }
  return result;
}

}  // namespace RGADI::Details
