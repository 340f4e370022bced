// Each case runs in a child process, which the signals may end.
#include <sys/wait.h>
#include <unistd.h>

#include <thread>

#include "FileTesting.hpp"
#include "RGADI_StopSignals.hpp"

namespace {

using namespace RGADI::Details;

/// How the child ended, and what it printed.
std::string endOf(const std::function<void()>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return "no pipe";
  const pid_t child = fork();
  if (child == 0) {
    dup2(ends[1], STDERR_FILENO);
    const StopSignals signals(0);
    work();
    _exit(0);
  }
  close(ends[1]);
  int status = 0;
  waitpid(child, &status, 0);
  std::string printed(1024, '\0');
  printed.resize(std::max<ssize_t>(read(ends[0], printed.data(), printed.size()), 0));
  close(ends[0]);
  return WIFSIGNALED(status) ? text("signal ", WTERMSIG(status), " ", printed)
                             : text("exit ", WEXITSTATUS(status), " ", printed);
}

/// Sleeps long enough for the second not to count as an echo of the first.
void signalTwice(int first, int second) {
  std::raise(first);
  std::this_thread::sleep_for(std::chrono::milliseconds(150));
  std::raise(second);
}

TEUCHOS_UNIT_TEST(StopSignals, TheFirstAsksAndTheSecondEndsTheProcess) {
  for (const int first : {SIGINT, SIGTERM}) {
    TEST_EQUALITY(endOf([&] { std::raise(first); }), "exit 0 ");
    for (const int second : {SIGINT, SIGTERM})
      TEST_EQUALITY(endOf([&] { signalTwice(first, second); }), text("signal ", second, " "));
  }
}

TEUCHOS_UNIT_TEST(StopSignals, TheSecondWaitsWhileResultsAreMoved) {
  const auto move = [] {
    const StopSignals::Delay delay;
    signalTwice(SIGTERM, SIGTERM);
    std::cerr << "moved";
  };
  TEST_EQUALITY(endOf(move), text("signal ", SIGTERM, " moved"));
}

TEUCHOS_UNIT_TEST(StopSignals, ALongStepIsWaitedForOnlyIfThereIsAnIterate) {
  const auto longStep = [](bool hasIterate) {
    StopSignals::limitTheWait();
    if (hasIterate) StopSignals::noteIterate();
    std::raise(SIGTERM);
    // Skips the wait, if there is one.
    if (alarm(0) > 0) std::raise(SIGALRM);
  };
  TEST_CONTAINS(endOf([&] { longStep(false); }), "exit 1 rgadi: not converged: interrupted");
  TEST_CONTAINS(endOf([&] { longStep(true); }), "exit 0 rgadi: finishing the current step");
}

}  // namespace
