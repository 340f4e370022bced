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

  std::optional<Ending> attempt() override {
    if (run.residual() > run.target) return std::nullopt;
    least_.residual = std::max(least_.residual, run.X.rounding() / run.equation.constantNorm);
    return least_.residual <= run.context.options.tolerance ? Ending{Status::Converged, ""}
                                                            : run.context.stagnated();
  }

  Ending conclude(const Ending& ending) override {
    run.best.offer(least_);
    return ending;
  }

 private:
  Solution least_;
};

}  // namespace

std::unique_ptr<Extraction> makeFeedbackExtraction(const Run& run) {
  return std::make_unique<FeedbackExtraction>(run);
}

}  // namespace RGADI::Details
