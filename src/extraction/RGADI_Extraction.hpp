#pragma once

#include "RGADI_Candidate.hpp"
#include "RGADI_ShiftSource.hpp"

namespace RGADI::Details {

/// What an extraction works on. All of it outlives the extraction.
struct Run {
  const Task& task;
  Iterate& X;
  const WorkMeter& work;
  /// The measured candidate with the least residual so far.
  std::optional<Candidate>& best;
  /// The relative residual to reach before truncation.
  double target;

  double residual() const { return X.residual() / task.equation.working.unit; }
  long long order() const { return X.pencil.system().order(); }
  /// Keeps the candidate if it is the best, and says whether it meets the tolerance.
  bool offer(Candidate candidate) const {
    const bool meets = candidate.meets(task.budget());
    if (!best || candidate.residual < best->residual) best = std::move(candidate);
    return meets;
  }
};

/// One way from an iterate to a candidate, which it measures and offers. All of it is collective.
class Extraction {
 public:
  explicit Extraction(const Run& on) : run(on) {}
  virtual ~Extraction() = default;

  /// Sees every step.
  virtual void observe() {}
  /// After a step without trouble: extracts if that is due. A termination stops the iteration.
  virtual std::optional<Termination> attempt() = 0;
  /// The relative residual of the iterate at which it expects to succeed.
  virtual double aim() const { return run.target; }
  /// Whether it has shown that more steps will not help.
  virtual bool callsForAnEnd() const { return false; }
  /// After the last step: may offer once more, and correct the termination.
  virtual Termination conclude(const Termination& termination) { return termination; }

 protected:
  Run run;
};

/// The dense solution, once the basis has as many columns as rows.
std::unique_ptr<Extraction> makeDenseExtraction(const Run& run);
/// Galerkin projections, when they are worth their cost.
std::unique_ptr<Extraction> makeProjectedExtraction(const Run& run);
/// The iterate itself, damped or not.
std::unique_ptr<Extraction> makePlainExtraction(const Run& run);
/// The feedback of the iterate, where there is no basis.
std::unique_ptr<Extraction> makeFeedbackExtraction(const Run& run);

}  // namespace RGADI::Details
