#pragma once

#include <array>
#include <csignal>
#include <stdexcept>

#include "RGADI_Collective.hpp"
#include "RGADI_Progress.hpp"

namespace RGADI::Details {

/// Thrown on every rank if a signal came before the solve began.
class StoppedBeforeSolve : public std::runtime_error {
 public:
  StoppedBeforeSolve() : std::runtime_error("stopped before the solve") {}
};

/// While it lives, the first SIGINT or SIGTERM asks the solver to stop, and the second ends the
/// process. A closed pipe on the standard output does not end it, since that would lose the result.
class StopSignals {
 public:
  explicit StopSignals(int rank);
  ~StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;

  static bool received();

  /// For a process that does nothing but the run. If the solver does not stop soon after the first
  /// signal, the process exits, unless there is an iterate to wait for.
  static void limitTheWait();
  /// From now on, an exit would lose work.
  static void noteIterate();

  /// Lets the signals stop the solver. Throws StoppedBeforeSolve if one has come. Collective.
  template <class Solver>
  static void connect(Solver& solver, const Comm& comm) {
    if (onAnyRank(comm, received())) throw StoppedBeforeSolve();
    solver.setInterrupt(received);
    solver.setIterationCallback([](const Progress& /*progress*/) {
      noteIterate();
      return NextStep::Continue;
    });
  }

  /// The line that the program prints if it stops with nothing to write.
  static constexpr std::string_view nothingWritten =
      "rgadi: not converged: interrupted before there was a result. Nothing was written, and "
      "earlier results stay.\n";

  /// While it lives, even a second signal waits. It is for moving the results into place.
  class Delay {
   public:
    Delay();
    ~Delay();
    Delay(const Delay&) = delete;
    Delay& operator=(const Delay&) = delete;
  };

 private:
  std::array<struct sigaction, 4> previous_{};
};

}  // namespace RGADI::Details
