#include "RGADI_Combination.hpp"
#include "RGADI_Extraction.hpp"

namespace RGADI::Details {
namespace {

/// After a near miss, the iteration gains another digit. A second miss is rounding.
constexpr double gainAfterNearMiss = 0.1;
constexpr int mostNearMisses = 2;
/// A run with exact iterates should not take steps that its recurrence does not ask for, so it
/// gives up when rounding takes this share of the tolerance.
constexpr double hopelessShareForExactIterates = 0.1;

class PlainExtraction : public Extraction {
 public:
  explicit PlainExtraction(const Run& on) : Extraction(on), target_(on.target) {}

  void observe() override {
    if (run.residual() >= leastResidual_) return;
    leastResidual_ = run.residual();
    columnsAtLeast_ = run.X.basis().columns();
  }

  std::optional<Ending> attempt() override {
    if (run.residual() > target_) return std::nullopt;
    if (run.best.offer(certified(run.X.basis().columns()))) return run.best.get().ending;
    // What the recurrence does not account for is rounding, which more steps do not remove.
    const Options& options = run.context.options;
    const double unexplained = run.best.get().residual - run.residual();
    const double hopeless =
        (options.exactIterates ? hopelessShareForExactIterates : 1) * options.tolerance;
    if (unexplained > hopeless || ++nearMisses_ == mostNearMisses) return run.context.stagnated();
    target_ = gainAfterNearMiss * run.residual();
    return std::nullopt;
  }

  Ending conclude(const Ending& ending) override {
    const BestSolution& best = run.best;
    if (best.exists() &&
        (best.get().converged() || best.get().residual <= leastResidual_ || isNumerical(ending)))
      return ending;
    const Options& options = run.context.options;
    const bool outOfSteps = ending.status == Status::MaximumIterations;
    const bool last = options.omega > 0 || (options.exactIterates && outOfSteps);
    const bool converged =
        run.best.offer(certified(last ? run.X.basis().columns() : columnsAtLeast_));
    // With an unstable A a small residual would be no success.
    return converged && outOfSteps ? best.get().ending : ending;
  }

 private:
  /// The iterate, or with omega = 0 the earlier one that had this many columns.
  Solution certified(int columns) const {
    Basis& basis = run.X.basis();
    const std::optional<Matrix> damped = run.X.dampedCoefficients();
    Solution solution;
    if (run.context.options.compress && columns > 0 && basis.columns() <= run.order()) {
      solution = certify(run.context, run.equation, basis,
                         ordered(basis.form(true), damped ? damped->rows() : columns, damped));
    } else {
      solution = compressAndCertify(run.context, run.equation,
                                    damped ? run.X.factor() : basis.vectors().leading(columns));
    }
    solution.extraction = "plain iterate";
    return solution;
  }

  double target_, leastResidual_ = 1;
  int columnsAtLeast_ = 0, nearMisses_ = 0;
};

}  // namespace

std::unique_ptr<Extraction> makePlainExtraction(const Run& run) {
  return std::make_unique<PlainExtraction>(run);
}

}  // namespace RGADI::Details
