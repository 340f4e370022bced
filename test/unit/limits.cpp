// The limits on memory, and on the size and the nesting of a parameter file.

#include <sys/resource.h>

#include "FileTesting.hpp"
#include "RGADI_FreeMemory.hpp"
#include "RGADI_ParameterFile.hpp"

namespace {

using namespace RGADI::Details;
using namespace RGADI::Testing;

TEUCHOS_UNIT_TEST(Memory, TheTightestControlGroupAroundTheProcessCounts) {
  const ScratchFolder root;
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
  TEST_EQUALITY(freeBytesOfNode(root.path("")), 8000 * 1024);

  root.write("proc/self/cgroup", "0::/jobs/job_7/step_0\n");
  root.write("sys/fs/cgroup/jobs/job_7/step_0/memory.max", "max\n");
  root.write("sys/fs/cgroup/jobs/job_7/memory.max", "5000000\n");
  root.write("sys/fs/cgroup/jobs/job_7/memory.stat", "anon 1000000\nfile 3000000\n");
  TEST_EQUALITY(freeBytesOfNode(root.path("")), 4e6);

  root.write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/user.slice\n");
  root.write("sys/fs/cgroup/memory/user.slice/memory.limit_in_bytes", "3000000\n");
  TEST_EQUALITY(freeBytesOfNode(root.path("")), 3e6);
}

TEUCHOS_UNIT_TEST(Memory, TheLimitOfTheProcessCounts) {
  rlimit before{};
  getrlimit(RLIMIT_DATA, &before);
  const rlimit lower{std::min<rlim_t>(before.rlim_cur, rlim_t{1} << 50U), before.rlim_max};
  setrlimit(RLIMIT_DATA, &lower);
  const double bytes = freeBytesOfProcess();
  setrlimit(RLIMIT_DATA, &before);
  TEST_COMPARE(bytes, <, static_cast<double>(lower.rlim_cur));
  TEST_COMPARE(bytes, >, 0);
}

std::string repeated(const std::string& text, int count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

std::string nestedXml(int depth) {
  return repeated(R"(<ParameterList name="a/>"><!-- </a> -->)", depth) +
         repeated("</ParameterList>", depth);
}

std::string nestedYaml(int depth) {
  std::string yaml;
  for (int level = 0; level < depth - 1; ++level) yaml += std::string(level, ' ') + "a:\n";
  return yaml + std::string(depth, ' ') + "b: 1\n";
}

TEUCHOS_UNIT_TEST(Yaml, IsRefusedBeyondItsLimitAndNotBefore) {
  const auto outcome = [](std::size_t length) {
    return refusalOf(
        [&] { parseParameters("a:\n b: " + std::string(length, 'x') + "\n", "long"); });
  };
  TEST_CONTAINS(outcome(900000), "long is beyond the limit of 64 KiB for YAML");
  TEST_EQUALITY(outcome(65000), "accepted");
}

TEUCHOS_UNIT_TEST(Nesting, IsRefusedBeyondItsLimitAndNotBefore) {
  for (const std::string& deep :
       {nestedXml(65), nestedXml(20000), nestedYaml(65), "a:\n b: " + repeated("{a: ", 5000),
        "a:\n " + repeated("- ", 5000)})
    TEST_CONTAINS(refusalOf([&] { parseParameters(deep, "deep"); }), "the limit is 64 levels");
  TEST_ASSERT(parseParameters(nestedXml(64), "xml").isSublist("a/>"));
  TEST_ASSERT(parseParameters(nestedYaml(64), "yaml").isSublist("a"));
}

}  // namespace
