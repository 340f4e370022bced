// The reports of the first two releases have no checksums. A run must still tell their results
// from a user's files.
#include "DriverTesting.hpp"

namespace {

using namespace RGADI::Testing;
namespace fs = std::filesystem;

struct StoredCopy : ScratchFolder {
  explicit StoredCopy(const std::string& stored) {
    onRoot([&] { fs::copy(RGADI_RELEASES + stored, path("")); });
  }

  Run repeat() const { return run({path("parameters.xml")}); }

  Run solveLyapunov() const {
    return run({"--set=Problem/Gallery/Name=heat2d", "--set=Problem/Gallery/Size=3",
                "--set=Output/Directory=" + path("")});
  }
};

TEUCHOS_UNIT_TEST(StoredResults, AreReplacedOrRemovedByTheNextRun) {
  for (const char* stored : {"0.1.0/stored", "a462765/stored/matrix-market", "a462765/stored/numpy",
                             "a462765/stored/matlab", "a462765/stored/reduction"}) {
    const StoredCopy repeated(stored), replaced(stored);
    const std::string before = repeated.list();
    const Run same = repeated.repeat(), other = replaced.solveLyapunov();
    TEST_EQUALITY(same.status, 0);
    TEST_EQUALITY(repeated.list(), before);
    TEST_EQUALITY(other.status, 0);
    TEST_EQUALITY(replaced.list(), "Z.mtx convergence.svg parameters.xml report.json");
  }
}

TEUCHOS_UNIT_TEST(StoredResults, ThatAUserHasChangedAreKept) {
  // The variable n = 1, as SciPy and Octave append it.
  const std::array<std::uint32_t, 16> words{14, 56, 6,       8,   6, 0, 5, 8,
                                            1,  1,  0x10001, 'n', 9, 8, 0, 0x3FF00000};
  const std::string variable(reinterpret_cast<const char*>(words.data()), sizeof words);
  using Change = std::function<std::string(std::string)>;
  const std::vector<std::tuple<std::string, std::string, Change>> cases{
      {"matlab", "result.mat", [&](const std::string& file) { return file + variable; }},
      {"numpy", "K.npy",
       [](std::string file) { return file.replace(file.find("'<f8'"), 5, "[...]"); }},
      {"numpy", "K.npy", [](const std::string& file) { return file + file; }},
      {"matrix-market", "K.mtx",
       [](const std::string& file) {
         return file.substr(0, file.rfind('\n', file.size() - 2)) + "\n0.5\n";
       }},
      {"matrix-market", "K.mtx", [](const std::string& file) { return file + "% Tuned\n"; }}};
  for (const auto& [stored, name, change] : cases) {
    const StoredCopy copy("a462765/stored/" + stored);
    const std::string changed = change(copy.read(name));
    copy.write(name, changed);
    TEST_CONTAINS(copy.repeat().err, name + " would overwrite a file that RGADI did not write");
    const Run beside = copy.solveLyapunov();
    TEST_EQUALITY(beside.status, 0);
    TEST_ASSERT(copy.read(name) == changed);
  }
}

}  // namespace
