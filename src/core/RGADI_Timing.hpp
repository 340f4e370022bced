#pragma once

#include <memory>

namespace RGADI {

/// Wall time by kind of work. The first five add up to the total. No choice depends on them.
struct Seconds {
  double analysis = 0, factorization = 0, solves = 0, dense = 0, verification = 0, total = 0;
};

namespace Details {

enum class Phase { Analysis, Factorization, Solves, Verification, Total };

/// Adds its lifetime to one entry of a Seconds, and to the TimeMonitor timer "RGADI: <phase>".
class PhaseTimer {
 public:
  PhaseTimer(Seconds& seconds, Phase phase);
  ~PhaseTimer();
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace Details
}  // namespace RGADI
