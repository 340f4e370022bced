#include "RGADI_StopSignals.hpp"

#include <unistd.h>

#include <atomic>
#include <ctime>
#include <tuple>

#include "RGADI_Driver.hpp"

// The handlers may run on any thread, so they use only atomics and calls that are safe there.
namespace RGADI::Details {
namespace {

constexpr std::array<int, 4> handled{SIGINT, SIGTERM, SIGPIPE, SIGALRM};

/// Launchers such as timeout send one signal twice. Two within this time count as one.
constexpr long long echoMilliseconds = 100;
/// A solver that has not stopped after this time is in a step that cannot be cut short.
constexpr unsigned patienceSeconds = 2;

constexpr std::string_view stillStopping =
    "rgadi: finishing the current step, to write the best iterate. A second signal ends the run at "
    "once, without it.\n";

/// In milliseconds, and 0 before the first signal.
std::atomic<long long> firstReceived{0};
std::atomic<int> delayedSignal{0};
std::atomic<bool> waitIsLimited{false}, hasIterate{false}, isDelaying{false}, isRoot{true};
static_assert(std::atomic<long long>::is_always_lock_free);

long long millisecondsNow() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1 + now.tv_sec * 1000LL + now.tv_nsec / 1'000'000;
}

[[noreturn]] void dieOf(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  // The first process of a container survives its own signals. A shell would report this status.
  constexpr int signalledStatus = 128;
  _exit(signalledStatus + signal);
}

void noteSignal(int signal) {
  const long long now = millisecondsNow();
  long long first = 0;
  if (firstReceived.compare_exchange_strong(first, now)) {
    // Rank 0 goes first. Its exit ends the others, so the message comes once.
    if (waitIsLimited) alarm(isRoot ? patienceSeconds : 2 * patienceSeconds);
  } else if (now - first >= echoMilliseconds) {
    delayedSignal = signal;
    if (!isDelaying) dieOf(signal);
  }
}

void losePatience(int signal) {
  if (firstReceived == 0) dieOf(signal);  // The alarm is a time limit of the user's.
  const bool waits = hasIterate;
  if (waits && !isRoot) return;
  const std::string_view message = waits ? stillStopping : StopSignals::nothingWritten;
  std::ignore = write(STDERR_FILENO, message.data(), message.size());
  if (!waits) _exit(NotConverged);
}

}  // namespace

StopSignals::StopSignals(int rank) {
  firstReceived = delayedSignal = 0;
  hasIterate = false;
  isRoot = rank == 0;
  for (std::size_t i = 0; i < handled.size(); ++i) {
    struct sigaction action {};
    action.sa_handler = handled[i] == SIGALRM ? losePatience : noteSignal;
    if (handled[i] == SIGPIPE) action.sa_handler = SIG_IGN;
    action.sa_flags = SA_RESTART | SA_NODEFER;
    sigemptyset(&action.sa_mask);
    sigaction(handled[i], &action, &previous_[i]);
  }
}

StopSignals::~StopSignals() {
  hasIterate = true;
  if (waitIsLimited && received()) alarm(0);
  for (std::size_t i = 0; i < handled.size(); ++i) sigaction(handled[i], &previous_[i], nullptr);
}

bool StopSignals::received() { return firstReceived != 0; }

void StopSignals::limitTheWait() { waitIsLimited = true; }

void StopSignals::noteIterate() { hasIterate = true; }

StopSignals::Delay::Delay() { isDelaying = true; }

StopSignals::Delay::~Delay() {
  isDelaying = false;
  if (delayedSignal != 0) dieOf(delayedSignal);
}

}  // namespace RGADI::Details
