#pragma once

#include "RGADI_Residual.hpp"
#include "RGADI_ShiftSource.hpp"

namespace RGADI::Details {

/// The certified solution with the least residual so far.
class BestSolution {
 public:
  /// Keeps the solution if it is the best, and says whether it converged.
  bool offer(Solution solution) {
    const bool converged = solution.converged();
    if (!best_ || solution.residual < best_->residual) best_ = std::move(solution);
    return converged;
  }
  bool exists() const { return best_.has_value(); }
  const Solution& get() const { return *best_; }

 private:
  std::optional<Solution> best_;
};

/// What an extraction works on. All of it outlives the extraction.
struct Run {
  const Context& context;
  const MatrixEquation& equation;
  Iterate& X;
  const WorkMeter& work;
  BestSolution& best;
  /// The relative residual to reach before compression.
  double target;

  double residual() const { return X.residual() / equation.constantNorm; }
  long long order() const { return equation.pencil.system().order(); }
};

/// One way from an iterate to a solution, which it certifies and offers. All of it is collective.
class Extraction {
 public:
  explicit Extraction(const Run& on) : run(on) {}
  virtual ~Extraction() = default;

  /// Sees every step.
  virtual void observe() {}
  /// After a step without trouble: extracts if that is due. An ending stops the iteration.
  virtual std::optional<Ending> attempt() = 0;
  /// The relative residual of the iterate at which it expects to succeed.
  virtual double aim() const { return run.target; }
  /// Whether it has shown that more steps will not help.
  virtual bool callsForAnEnd() const { return false; }
  /// After the last step: may offer once more, and correct the ending.
  virtual Ending conclude(const Ending& ending) { return ending; }

 protected:
  Run run;
};

/// The dense solution, once the basis has as many columns as rows.
std::unique_ptr<Extraction> makeWholeSpaceExtraction(const Run& run);
/// Galerkin projections, when they are worth their cost.
std::unique_ptr<Extraction> makeProjectedExtraction(const Run& run);
/// The iterate itself, damped or not.
std::unique_ptr<Extraction> makePlainExtraction(const Run& run);
/// The feedback of the iterate, where there is no basis.
std::unique_ptr<Extraction> makeFeedbackExtraction(const Run& run);

/// Whether the ending may be a fault of the iteration's arithmetic, and not of the problem.
inline bool isNumerical(const Ending& ending) {
  return ending.status == Status::Stagnated || ending.status == Status::Diverged ||
         ending.status == Status::ShiftedSolveFailed;
}

}  // namespace RGADI::Details
