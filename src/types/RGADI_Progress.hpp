#pragma once

#include <functional>

namespace RGADI {

/// The state of a solve after one iteration. It is the same on all ranks, but for the time.
struct Progress {
  /// From 1. It starts again for a reduction's second Gramian, and if another method takes over.
  int iteration = 0;
  /// The iteration's own relative residual, as Report::history has it.
  double residual = 1;
  /// What that residual is to reach.
  double tolerance = 0;
  /// The wall time since the solve began.
  double seconds = 0;
};

enum class NextStep { Continue, Stop };

using IterationCallback = std::function<NextStep(const Progress&)>;

namespace Details {

/// The user's functions that a solve calls. Either may be empty.
struct Callbacks {
  std::function<bool()> stopRequested;
  IterationCallback afterIteration;
};

}  // namespace Details
}  // namespace RGADI
