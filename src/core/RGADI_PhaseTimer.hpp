#pragma once

#include <memory>

#include "RGADI_Timing.hpp"

namespace RGADI::Details {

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

}  // namespace RGADI::Details
