#include <algorithm>

#include "RGADI_DenseForm.hpp"
#include "RGADI_Extraction.hpp"
#include "RGADI_FixedShifts.hpp"
#include "RGADI_Methods.hpp"
#include "RGADI_RGadi.hpp"
#include "RGADI_Radi.hpp"
#include "RGADI_WholeSpace.hpp"

namespace RGADI::Details {
namespace {

/// If the inner solves spoilt a run, the second has four more digits in them.
constexpr double tighterSolves = 1e-4;

using Extractions = std::vector<std::unique_ptr<Extraction>>;

/// In the order in which they are asked.
Extractions extractionsFor(const Run& run) {
  const Options& options = run.context.options;
  Extractions all;
  if (mayUseWholeSpace(run.context, run.equation)) all.push_back(makeWholeSpaceExtraction(run));
  if (options.projection != Options::Projection::Never) all.push_back(makeProjectedExtraction(run));
  all.push_back(options.feedbackOnly ? makeFeedbackExtraction(run) : makePlainExtraction(run));
  return all;
}

/// Stops when an extraction says so, or at a limit.
class UntilExtracted : public StoppingRule {
 public:
  UntilExtracted(const Run& run, ShiftSource& shifts, Extractions extractions)
      : StoppingRule(run.X, shifts),
        run_(run),
        shifts_(shifts),
        extractions_(std::move(extractions)) {}

  /// After the loop.
  Solution conclude() {
    Ending ending = trouble() ? trouble()->ending : *ending_;
    for (const auto& extraction : extractions_) ending = extraction->conclude(ending);
    Solution solution = run_.best.get();
    solution.ending = ending;
    return solution;
  }

 private:
  void record() override {
    const Complex shift = run_.X.shifts().back();
    run_.context.recordShift(shift);
    run_.context.recordIteration(run_.residual(), "shift " + describe(shift));
    for (const auto& extraction : extractions_) extraction->observe();
  }

  bool isMet() override {
    for (const auto& extraction : extractions_)
      if (!ending_) ending_ = extraction->attempt();
    double aim = 0;
    for (const auto& extraction : extractions_) {
      if (!ending_ && extraction->callsForAnEnd()) ending_ = run_.context.stagnated();
      aim = std::max(aim, extraction->aim());
    }
    shifts_.aimAt(aim * run_.equation.constantNorm);
    if (!ending_) ending_ = run_.context.limitReached();
    return ending_.has_value();
  }

  Run run_;
  ShiftSource& shifts_;
  Extractions extractions_;
  std::optional<Ending> ending_;
};

/// `strictness` multiplies the tolerances of the shifted solves.
Solution solveWithStrictness(const Context& context, const MatrixEquation& equation,
                             double strictness) {
  const Options& options = context.options;
  const bool lossy = options.compress || !equation.pencil.solves().backend().isDirect();
  const double target = std::max(options.tolerance * (lossy ? iterationShare : 1), smallestTarget);

  IterateSetup setup;
  setup.B = equation.B;
  setup.quadratic = !equation.B.empty();
  setup.keepBasis = !options.feedbackOnly;
  setup.omega = options.omega;
  setup.tangential = !options.exactIterates && options.compress &&
                     equation.pencil.system().order() > largestDenseOrder;
  setup.target = target * equation.constantNorm;
  setup.solveTolerance = [strictness](double reduction) {
    return strictness * IterateSetup::relaxedTolerance(reduction);
  };
  Iterate X(equation.pencil, equation.W, setup);
  const auto shifts =
      makeShiftSource(X, fixedShifts(options.shifts, X.pencil, options.method == Method::R1Adi));
  BestSolution best;
  const Run run{context, equation, X, shifts->work(), best, target};
  UntilExtracted rule(run, *shifts, extractionsFor(run));
  (setup.quadratic ? iterateRadi : iterateRGadi)(X, *shifts, rule);
  return rule.conclude();
}

}  // namespace

Solution solveByBasis(const Context& context, const MatrixEquation& equation) {
  const bool inexact = !equation.pencil.solves().backend().isDirect();
  Solution solution = solveWithStrictness(context, equation, 1);
  if (solution.ending.status != Status::Stagnated || !inexact || context.options.feedbackOnly ||
      solution.residual < roundingLevel(equation, solution))
    return solution;
  context.observer.note("The inner solves were too inexact; starting again with tighter ones");
  Solution second = solveWithStrictness(context, equation, tighterSolves);
  return second.residual < solution.residual ? second : solution;
}

}  // namespace RGADI::Details
