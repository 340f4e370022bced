// What a run must not overwrite, and what a signal must not cost.
#include <atomic>
#include <csignal>
#include <thread>

#include "DriverTesting.hpp"
#include "RGADI_Checksum.hpp"
#include "RGADI_FolderLock.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;
namespace fs = std::filesystem;

const std::string riccatiFiles = "K.mtx Z.mtx convergence.svg parameters.xml report.json";

struct Results : ScratchFolder {
  Words arguments(const Words& settings) const {
    Words all{"--set=Problem/Gallery/Name=heat2d", "--set=Problem/Gallery/Size=12",
              "--set=Problem/Type=Riccati", "--set=Output/Directory=" + path("")};
    for (const std::string& setting : settings) all.push_back("--set=" + setting);
    return all;
  }

  Run solve(const Words& settings = {}) const { return run(arguments(settings)); }

  /// Rank 0 gets a signal once it has printed so many lines.
  Run interrupt(int lines, const Words& settings) const {
    Tripwire tripwire(lines, [] { std::raise(SIGINT); });
    std::ostream progress(&tripwire);
    std::ostringstream err;
    const int status = runDriver(arguments(settings), world(), progress, err);
    return {status, "", broadcastText(*world(), 0, err.str()), true};
  }

  std::string riccatiResults() const { return read("Z.mtx") + read("K.mtx") + read("report.json"); }
};

const Words slowLyapunov{"Problem/Type=Lyapunov", "Solver/Shifts/Values=3"};

TEUCHOS_UNIT_TEST(Signal, WhileTheInputIsReadWritesNothing) {
  const Results results;
  results.solve();
  // An empty E prints a note before any matrix is read.
  const std::string before = results.riccatiResults(), E = results.write("E.csv", "");
  const Run stopped = results.interrupt(1, {"Problem/Type=Lyapunov", "Problem/E=" + E});
  TEST_EQUALITY(stopped.status, 1);
  TEST_CONTAINS(stopped.err, "interrupted before there was a result");
  TEST_EQUALITY(results.list(), "E.csv " + riccatiFiles);
  TEST_ASSERT(results.riccatiResults() == before);
}

TEUCHOS_UNIT_TEST(Signal, DuringTheSolveKeepsTheEarlierResultsAndTheIterate) {
  const Results results;
  results.solve();
  const std::string before = results.riccatiResults();
  const Run stopped = results.interrupt(10, slowLyapunov);
  TEST_EQUALITY(stopped.status, 1);
  TEST_ASSERT(results.riccatiResults() == before);
  const std::string all = results.list(), rest = all.substr(all.find("interrupted-"));
  const std::string folder = rest.substr(0, rest.find(' '));
  TEST_CONTAINS(stopped.err, "those of this run are in " + results.path(folder));
  TEST_CONTAINS(results.read(folder + "/report.json"), R"("status": "interrupted")");
  TEST_EQUALITY(results.list(folder), "Z.mtx convergence.svg parameters.xml report.json");
}

TEUCHOS_UNIT_TEST(Checksum, IsThatOfGzipAndStandsInTheReport) {
  TEST_EQUALITY(checksumOfBytes("123456789"), "cbf43926");
  const Results results;
  results.solve();
  TEST_CONTAINS(results.read("report.json"),
                R"("K.mtx": ")" + checksumOfBytes(results.read("K.mtx")));
}

TEUCHOS_UNIT_TEST(Checksum, KeepsAResultInWhichOneDigitWasChanged) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"Matrix Market", "K.mtx"}, {"NumPy", "K.npy"},           {"MATLAB", "result.mat"},
      {"NumPy", "report.json"},   {"NumPy", "convergence.svg"}, {"NumPy", "parameters.xml"}};
  for (const auto& [format, name] : cases) {
    const Results results;
    const Words settings{"Output/Format=" + format, "Problem/Gallery/Size=4"};
    results.solve(settings);
    std::string changed = results.read(name);
    const bool isText = name != "K.npy" && name != "result.mat";
    changed[isText ? changed.find_first_of("0123456789", changed.size() / 2)
                   : changed.size() - 8] ^= 1;
    results.write(name, changed);
    const Run refused = results.solve(settings);
    TEST_EQUALITY(refused.status, 2);
    TEST_CONTAINS(
        refused.err,
        name + " would overwrite a file that RGADI did not write, or that has been changed");
    results.solve({"Problem/Type=Lyapunov"});
    TEST_ASSERT(results.read(name) == changed);
  }
}

TEUCHOS_UNIT_TEST(Checksum, KeepsAFileThatOnlyLooksLikeAResult) {
  const Results first, second;
  first.solve({"Output/Format=NumPy"});
  second.write("K.npy", first.read("K.npy"));
  TEST_CONTAINS(second.solve({"Output/Format=NumPy"}).err, "K.npy would overwrite");
}

TEUCHOS_UNIT_TEST(Results, AreReplacedAfterTheReportWasMovedOrAParameterWasEdited) {
  const Results results;
  results.solve();
  ScratchFolder::onRoot([&] { fs::remove(results.path("report.json")); });
  const Run withoutReport = results.solve();
  TEST_EQUALITY(withoutReport.status, 0);
  std::string parameters = results.read("parameters.xml");
  const std::string size = R"("Size" type="int" value="1)";
  parameters[parameters.find(size) + size.size()] = '0';
  const Run edited = run({results.write("parameters.xml", parameters)}), next = results.solve();
  TEST_EQUALITY(edited.status, 0);
  TEST_EQUALITY(next.status, 0);
}

TEUCHOS_UNIT_TEST(Results, KeepThePermissionsOfThoseThatTheyReplace) {
  const Results results;
  const fs::perms secret = fs::perms::owner_read | fs::perms::owner_write;
  results.solve();
  ScratchFolder::onRoot([&] { fs::permissions(results.path("K.mtx"), secret); });
  const Run again = results.solve({"Problem/R=2"});
  TEST_EQUALITY(again.status, 0);
  TEST_ASSERT(fs::status(results.path("K.mtx")).permissions() == secret);
}

TEUCHOS_UNIT_TEST(Results, AreChangedByOneRunAtATime) {
  const ScratchFolder folder;
  std::atomic<int> inside{0}, overlaps{0};
  const auto takeTurns = [&] {
    for (int turn = 0; turn < 200; ++turn) {
      const FolderLock lock(folder.path(""));
      if (++inside > 1) ++overlaps;
      std::this_thread::sleep_for(std::chrono::microseconds(50));
      --inside;
    }
  };
  std::array<std::thread, 3> runs{std::thread(takeTurns), std::thread(takeTurns),
                                  std::thread(takeTurns)};
  for (std::thread& other : runs) other.join();
  world()->barrier();
  TEST_EQUALITY(overlaps.load(), 0);
  TEST_EQUALITY(folder.list(), "");
}

TEUCHOS_UNIT_TEST(Results, AreNotStartedWithAPathThatXmlCannotHold) {
  const Results results;
  const Run refused = results.solve({"Problem/R=" + results.write("R\x01.csv", "2\n")});
  TEST_EQUALITY(refused.status, 2);
  TEST_CONTAINS(refused.err, R"("Problem/R" has the control character "\x01")");
  TEST_EQUALITY(results.list(), "R\x01.csv");
}

TEUCHOS_UNIT_TEST(Progress, IsFlushedLineByLine) {
  struct Log : std::stringbuf {
    int sync() override {
      flushed.push_back(str());
      return 0;
    }
    std::vector<std::string> flushed;
  } log;
  const Results results;
  std::ostream progress(&log);
  std::ostringstream err;
  runDriver(results.arguments({}), world(), progress, err);
  const std::string all = log.str();
  TEST_ASSERT(world()->getRank() > 0 || all.find("  residual ") != std::string::npos);
  for (auto end = all.find('\n'); end != std::string::npos; end = all.find('\n', end + 1))
    TEST_COMPARE(std::count(log.flushed.begin(), log.flushed.end(), all.substr(0, end + 1)), >, 0);
}

}  // namespace
