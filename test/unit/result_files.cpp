#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <random>

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLObject.hpp>
#include <cmath>

#include "FileTesting.hpp"
#include "RGADI_AtomicFile.hpp"
#include "RGADI_Digits.hpp"
#include "RGADI_Escaping.hpp"
#include "RGADI_ReportFile.hpp"
#include "RGADI_ResultPlots.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;

int countOf(const std::string& tag, const std::string& svg) {
  const Teuchos::XMLObject root = Teuchos::StringInputSource(svg).getObject();
  int count = 0;
  for (int i = 0; i < root.numChildren(); ++i) count += root.getChild(i).getTag() == tag ? 1 : 0;
  return count;
}

TEUCHOS_UNIT_TEST(AtomicFile, KeepsTheEarlierFileUntilCommit) {
  const ScratchFolder folder;
  const std::string path = folder.write("Z.mtx", "old");
  AtomicFile(path).append("abandoned");
  TEST_EQUALITY(folder.read("Z.mtx"), "old");
  TEST_EQUALITY(folder.list(), "Z.mtx");
  writeWholeFile(path, "new");
  TEST_EQUALITY(folder.read("Z.mtx"), "new");
}

TEUCHOS_UNIT_TEST(AtomicFile, AFailedWriteLeavesNothing) {
  const ScratchFolder folder;
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{1000, before.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string message =
      refusalOf([&] { writeWholeFile(folder.path("Z.mtx"), std::string(2000, 'x')); });
  setrlimit(RLIMIT_FSIZE, &before);
  TEST_CONTAINS(message, "Z.mtx cannot be written");
  TEST_CONTAINS(message, "ulimit -f");
  TEST_EQUALITY(folder.list(), "");
}

TEUCHOS_UNIT_TEST(AtomicFile, WritesThroughLinksAndKeepsPermissions) {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  const std::string target = folder.write("data/Z.mtx", "old");
  fs::create_symlink("Z.mtx", folder.path("data/latest"));
  fs::create_symlink("data/latest", folder.path("link"));
  for (const auto mode : {fs::perms{0600}, fs::perms{0664}}) {
    fs::permissions(target, mode);
    writeWholeFile(folder.path("link"), "new");
    TEST_ASSERT(fs::status(target).permissions() == mode);
  }
  TEST_ASSERT(fs::is_symlink(folder.path("link")) && fs::is_symlink(folder.path("data/latest")));
  TEST_EQUALITY(folder.read("data/Z.mtx"), "new");
  fs::remove(target);
  writeWholeFile(folder.path("link"), "anew");
  TEST_EQUALITY(folder.read("data/Z.mtx"), "anew");
  fs::create_symlink("loop", folder.path("loop"));
  TEST_CONTAINS(refusalOf([&] { writeWholeFile(folder.path("loop"), ""); }), "symbolic links");
}

TEUCHOS_UNIT_TEST(AtomicFile, WritesIntoAPipeAndLeavesItThere) {
  const ScratchFolder folder;
  const std::string pipe = folder.path("pipe");
  mkfifo(pipe.c_str(), S_IRWXU);
  const int reader = open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
  writeWholeFile(pipe, "sent");
  std::string received(4, ' ');
  const auto count = read(reader, received.data(), received.size());
  close(reader);
  TEST_ASSERT(count == 4 && received == "sent" && std::filesystem::is_fifo(pipe));
}

TEUCHOS_UNIT_TEST(Escaping, AnyBytesBecomeValidText) {
  TEST_EQUALITY(jsonString("a\"\\\n\xc3\xa9\xe9\xed\xa0\x80"),
                "\"a\\\"\\\\\\u000a\xc3\xa9\\ufffd\\ufffd\\ufffd\\ufffd\"");
  TEST_EQUALITY(xmlText("<a&\">\n\xf0\x9f\x98\x80\xe9"),
                "&lt;a&amp;&quot;&gt;&#10;\xf0\x9f\x98\x80&#233;");
}

TEUCHOS_UNIT_TEST(ReportFile, HasTheContractsKeysAndNoNaN) {
  RGADI::Report report;
  report.status = RGADI::Status::Diverged;
  report.residual = std::nan("");
  report.history = {0.1, HUGE_VAL};
  report.shifts = {{1, -2}};
  report.residualFromRecurrence = true;
  const std::string json = reportJson(report, {}, nullptr);
  for (const char* member :
       {R"("format": 1,)", R"("status": "diverged")", R"("residual": null)", R"("iterations": 0)",
        R"("history": [0.1, null])", R"("columns": 0)", R"("factorizations": 0)", R"("read": 0)",
        R"("solve": 0)", R"("write": 0)", R"("shifts": [[1, -2]])",
        R"("residual_source": "recurrence")"}) {
    TEST_CONTAINS(json, member);
  }
}

TEUCHOS_UNIT_TEST(Plots, ShowOnlyWhatALogarithmicAxisCan) {
  RGADI::Report report;
  report.method = "<a> & b";
  report.history = {1e300, 0, std::nan(""), HUGE_VAL, -1, 1e-300};
  const std::string svg = svgOf(convergencePlot(report, 1e-10));
  TEST_EQUALITY(countOf("circle", svg), 2 + 1);  // One more in the legend.
  TEST_CONTAINS(svg, "&lt;a&gt; &amp; b");
  TEST_ASSERT(svg.find("nan") == std::string::npos && svg.find("inf") == std::string::npos);
  TEST_EQUALITY(countOf("circle", svgOf(convergencePlot(RGADI::Report(), 1e-10))), 0);
}

TEUCHOS_UNIT_TEST(Plots, SplitTheSingularValuesAtTheOrder) {
  RGADI::ReducedSystem reduced;
  reduced.hankelSingularValues = {1, 0.1, 0.01};
  reduced.order = 2;
  const Plot plot = hankelPlot(reduced);
  TEST_COMPARE_ARRAYS(plot.series[0].y, std::vector({1.0, 0.1}));
  TEST_COMPARE_ARRAYS(plot.series[1].x, std::vector({3.0}));
  TEST_CONTAINS(svgOf(plot), "Kept (2)");
}

TEUCHOS_UNIT_TEST(Digits, AreThoseOfPrintf) {
  std::mt19937_64 random(1);
  std::vector<double> values{0, -0.0, 5e-324, -1.7976931348623157e308, 0.1, 0.5};
  for (int exponent = -110; exponent <= 110; ++exponent)
    for (const double towards : {0.0, std::pow(10.0, exponent), 1e300})
      values.push_back(std::nextafter(std::pow(10.0, exponent), towards));
  for (int i = 0; i < 200000; ++i)
    values.push_back(std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())),
                                static_cast<int>(random() % 700) - 410));
  int wrong = 0;
  for (const double value : values) {
    std::array<char, 32> ours{}, expected{};
    writeSeventeenDigits(value, ours.data());
    std::snprintf(expected.data(), expected.size(), "%.16e", value);
    if (ours != expected) ++wrong;
  }
  TEST_EQUALITY(wrong, 0);
}

}  // namespace
