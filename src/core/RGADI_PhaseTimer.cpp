#include "RGADI_PhaseTimer.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <array>

namespace RGADI::Details {
namespace {

struct Entry {
  const char* timer;
  double Seconds::*field;
};

constexpr std::array<Entry, 5> entries{{{"RGADI: analysis", &Seconds::analysis},
                                        {"RGADI: factorization", &Seconds::factorization},
                                        {"RGADI: shifted solves", &Seconds::solves},
                                        {"RGADI: verification", &Seconds::verification},
                                        {"RGADI: total", &Seconds::total}}};

double namedWork(const Seconds& s) {
  return s.analysis + s.factorization + s.solves + s.verification;
}

}  // namespace

struct PhaseTimer::Running {
  Running(Seconds& target, Phase kind)
      : seconds(target),
        phase(kind),
        monitor(*Teuchos::TimeMonitor::getNewCounter(entries[static_cast<int>(kind)].timer)) {}

  Seconds& seconds;
  Phase phase;
  Teuchos::TimeMonitor monitor;
  double start = Teuchos::Time::wallTime();
  double namedAtStart = namedWork(seconds);
};

PhaseTimer::PhaseTimer(Seconds& seconds, Phase phase)
    : running_(std::make_unique<Running>(seconds, phase)) {}

PhaseTimer::~PhaseTimer() {
  Seconds& seconds = running_->seconds;
  const double elapsed = Teuchos::Time::wallTime() - running_->start;
  // Time in a nested phase counts there only.
  const double own = elapsed - (namedWork(seconds) - running_->namedAtStart);
  if (running_->phase == Phase::Total) {
    seconds.total += elapsed;
    seconds.dense += own;
  } else {
    seconds.*entries[static_cast<int>(running_->phase)].field += own;
  }
}

}  // namespace RGADI::Details
