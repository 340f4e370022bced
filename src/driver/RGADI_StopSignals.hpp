#pragma once

#include <array>
#include <csignal>

namespace RGADI::Details {

/// While it lives, SIGINT and SIGTERM ask the solver to stop rather than ending the process, and a
/// closed pipe on the standard output does not lose the results.
class StopSignals {
 public:
  StopSignals();
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  static bool received();

 private:
  std::array<struct sigaction, 3> previous_{};
};

}  // namespace RGADI::Details
