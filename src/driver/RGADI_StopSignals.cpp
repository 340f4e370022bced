#include "RGADI_StopSignals.hpp"

#include <atomic>
#include <ctime>

namespace RGADI::Details {
namespace {

constexpr std::array<int, 3> handled{SIGINT, SIGTERM, SIGPIPE};

std::atomic<std::time_t> firstReceived{0};
static_assert(std::atomic<std::time_t>::is_always_lock_free);

// Launchers deliver one signal twice, so only a later Ctrl-C means "do not wait".
void noteSignal(int signal) {
  const std::time_t now = std::time(nullptr);
  std::time_t first = 0;
  if (firstReceived.compare_exchange_strong(first, now)) return;
  if (signal == SIGINT && now - first >= 2) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

}  // namespace

StopSignals::StopSignals() {
  firstReceived = 0;
  for (std::size_t i = 0; i < handled.size(); ++i) {
    struct sigaction action {};
    action.sa_handler = handled[i] == SIGPIPE ? SIG_IGN : noteSignal;
    action.sa_flags = SA_RESTART;
    sigemptyset(&action.sa_mask);
    sigaction(handled[i], &action, &previous_[i]);
  }
}

StopSignals::~StopSignals() {
  for (std::size_t i = 0; i < handled.size(); ++i) sigaction(handled[i], &previous_[i], nullptr);
}

bool StopSignals::received() { return firstReceived != 0; }

}  // namespace RGADI::Details
