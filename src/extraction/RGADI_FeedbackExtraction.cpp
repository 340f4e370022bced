#include <algorithm>

#include "RGADI_Extraction.hpp"

namespace RGADI::Details {
namespace {

class FeedbackExtraction : public Extraction {
 public:
  using Extraction::Extraction;

  void observe() override {
    if (run.residual() >= least_.residual) return;
    least_.residual = run.residual();
    least_.G = run.X.G;
  }

  std::optional<Termination> attempt() override {
    if (run.residual() > run.target) return std::nullopt;
    least_.residual = std::max(least_.residual, run.X.rounding() / run.task.equation.working.unit);
    return Termination();
  }

  Termination conclude(const Termination& termination) override {
    run.offer(least_);
    return termination;
  }

 private:
  Candidate least_;
};

}  // namespace

std::unique_ptr<Extraction> makeFeedbackExtraction(const Run& run) {
  return std::make_unique<FeedbackExtraction>(run);
}

}  // namespace RGADI::Details
