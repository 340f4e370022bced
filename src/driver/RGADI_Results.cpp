#include "RGADI_Results.hpp"

#include <sys/resource.h>

#include <fstream>

#include <Teuchos_Comm.hpp>
#include <Teuchos_Time.hpp>

#include "RGADI_AtomicFile.hpp"
#include "RGADI_MatrixOutput.hpp"
#include "RGADI_ParameterFile.hpp"
#include "RGADI_ResultPlots.hpp"

namespace RGADI::Details {
namespace {

double peakMegabytes() {
  // Where Linux has it, since getrusage also counts the program that started this one.
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024 / 1e6;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  constexpr double bytesPerUnit = 1;
#else
  constexpr double bytesPerUnit = 1024;
#endif
  return static_cast<double>(usage.ru_maxrss) * bytesPerUnit / 1e6;
}

class Writer {
 public:
  Writer(const Comm& comm, ResultDirectory* directory) : comm_(comm), directory_(directory) {}

  const std::vector<std::string>& names() const { return names_; }

  std::string pathOf(const std::string& name) {
    names_.push_back(name);
    std::string path = name;
    failTogether(comm_, [&] {
      if (directory_ != nullptr) path = directory_->stage(name);
    });
    return path;
  }

  /// Only rank 0 makes the content.
  void writeText(const std::string& name, const std::function<std::string()>& content) {
    const std::string path = pathOf(name);
    failTogether(comm_, [&] {
      if (directory_ != nullptr) writeWholeFile(path, content());
    });
  }

  void writePlot(const std::string& name, const Plot& plot) {
    writeText(name, [&] { return svgOf(plot); });
  }

  void writeColumns(const std::string& name, std::size_t rows,
                    const std::vector<const double*>& columns) {
    writeReplicatedArray(pathOf(name), comm_, rows, columns);
  }

 private:
  const Comm& comm_;
  ResultDirectory* directory_;
  std::vector<std::string> names_;
};

void writeReduction(const ReducedSystem& reduced, const FrequencyResponse& response,
                    const Comm& comm, Writer& writer) {
  if (reduced.order > 0) {
    writeReplicatedArray(writer.pathOf("A.mtx"), comm, reduced.A);
    writeReplicatedArray(writer.pathOf("B.mtx"), comm, reduced.B);
    writeReplicatedArray(writer.pathOf("C.mtx"), comm, reduced.C);
  }
  if (const auto& values = reduced.hankelSingularValues; !values.empty()) {
    writer.writeColumns("hsv.mtx", values.size(), {values.data()});
    writer.writePlot("hsv.svg", hankelPlot(reduced));
  }
  if (response.frequencies.empty()) return;
  writer.writeColumns("frequency.mtx", response.frequencies.size(),
                      {response.frequencies.data(), response.full.data(), response.reduced.data(),
                       response.error.data()});
  writer.writePlot("frequency.svg", frequencyPlot(response, reduced));
}

}  // namespace

std::vector<std::string> writeResults(const Job& job, const Outcome& outcome, const Comm& comm,
                                      ResultDirectory* directory) {
  const double start = Teuchos::Time::wallTime();
  Writer writer(comm, directory);
  for (const ResultFile& matrix : outcome.matrices) matrix.write(writer.pathOf(matrix.name));
  const ReducedSystem* reduced = outcome.reduced ? &*outcome.reduced : nullptr;
  if (reduced != nullptr) writeReduction(*reduced, outcome.response, comm, writer);
  const double tolerance = job.parameters.sublist("Solver").get<double>("Convergence Tolerance");
  writer.writePlot("convergence.svg", reduced != nullptr
                                          ? convergencePlot(*reduced, tolerance)
                                          : convergencePlot(outcome.report, tolerance));
  if (!onAnyRank(comm, directory != nullptr && directory->keepsParameterFile()))
    writer.writeText("parameters.xml", [&] { return parametersXml(repeatableParameters(job)); });

  RunFacts facts = outcome.facts;
  facts.ranks = comm.getSize();
  facts.files = writer.names();
  facts.peakMegabytes = sumOverRanks(comm, peakMegabytes());
  facts.writeSeconds = Teuchos::Time::wallTime() - start;
  writer.writeText("report.json", [&] { return reportJson(outcome.report, facts, reduced); });
  failTogether(comm, [&] {
    if (directory != nullptr) directory->publish();
  });
  return writer.names();
}

}  // namespace RGADI::Details
