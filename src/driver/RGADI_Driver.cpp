#include "RGADI_Driver.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <chrono>
#include <thread>

#include "RGADI_DriverParameters.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_ParameterFile.hpp"
#include "RGADI_Results.hpp"
#include "RGADI_StopSignals.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_config.h"

namespace RGADI::Details {
namespace {

bool hasResult(const Outcome& outcome) {
  return outcome.reduced ? outcome.reduced->order > 0 : outcome.report.iterations > 0;
}

ExitStatus runJob(const Job& job, const Teuchos::RCP<const Comm>& comm, std::ostream& out,
                  std::ostream& err) {
  const StopSignals signals(comm->getRank());
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& warning) {
    // Operands of one file may bring the same.
    if (std::count(warnings.begin(), warnings.end(), warning) > 0) return;
    err << "rgadi: warning: " << warning << std::endl;
    warnings.push_back(warning);
  };
  for (const std::string& warning : job.warnings) warn(warning);
  std::unique_ptr<ResultDirectory> directory;
  failTogether(*comm, [&] {
    if (comm->getRank() != 0) return;
    requireValidInXml(repeatableParameters(job));
    directory = std::make_unique<ResultDirectory>(job);
    for (const std::string& warning : directory->warnings()) warn(warning);
  });

  const bool silent = job.verbosity == Teuchos::VERB_NONE;
  const auto note = [&](const std::string& message) {
    if (!silent) out << "Note: " << message << std::endl;
  };
  Outcome outcome = solveJob(job, comm, out, {note, warn});
  StopSignals::noteIterate();
  Report& report = outcome.report;
  for (const std::string& warning : report.warnings) {
    if (silent) {
      warn(warning);
    } else {
      warnings.push_back(warning);  // The solver has printed it.
    }
  }
  for (const NamedArray& array : outcome.matrices)
    if (job.format == Job::Format::Matlab && !fitsMatlabFile(array))
      warn(text(array.name, " is beyond the 2 GB of a MATLAB variable, so it goes to ",
                fileOfMatrix(array.name, Job::Format::Numpy), "."));
  report.warnings = warnings;
  // A run that is cut short may also end for another reason, such as a check that it left out.
  const bool interrupted =
      report.status != Status::Converged && onAnyRank(*comm, StopSignals::received());
  if (interrupted && !hasResult(outcome) &&
      onAnyRank(*comm, directory && directory->holdsResults())) {
    err << StopSignals::nothingWritten << std::flush;
    return NotConverged;
  }
  const WrittenResults written = writeResults(job, outcome, interrupted, *comm, directory.get());
  if (!silent)
    out << "Wrote " << joined(written.files, ", ") << " to " << written.folder << std::endl;
  if (report.status == Status::Converged) return Success;
  err << "rgadi: not converged: " << toString(report.status) << "."
      << (silent ? " " + report.message : "");
  if (written.folder != job.directory)
    err << " The earlier results stay in " << job.directory << ", and those of this run are in "
        << written.folder << ".";
  err << std::endl;
  return NotConverged;
}

ExitStatus dispatch(const CommandLine& line, const Teuchos::RCP<const Comm>& comm,
                    std::ostream& out, std::ostream& err) {
  switch (line.action) {
    case CommandLine::Action::Solve:
      return runJob(makeJob(gatherParameters(line, *comm), line.file, *comm), comm, out, err);
    case CommandLine::Action::Help:
      out << usage() << "\n";
      break;
    case CommandLine::Action::Version:
      out << "rgadi " RGADI_VERSION "\n";
      break;
    case CommandLine::Action::PrintParameters: {
      const Teuchos::ParameterList valid = validDriverParameters();
      out << parametersXml(gatherParameters(line, *comm), &valid);
      break;
    }
    case CommandLine::Action::PrintReference:
      out << parameterReference();
      break;
  }
  out.flush();
  return Success;
}

void abortAllRanks(const Comm& comm, const std::string& cause, std::ostream& err) {
  // No message can be exchanged now. If several ranks failed, the lowest ends the others while they
  // wait, and is the only one to print.
  constexpr int mostWaits = 5;
  std::this_thread::sleep_for(std::chrono::seconds(2 * std::min(comm.getRank(), mostWaits)));
  err << "rgadi: error on rank " << comm.getRank() << ": " << cause << std::endl;
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi != nullptr && comm.getSize() > 1) MPI_Abort(*mpi->getRawMpiComm(), BadInput);
}

}  // namespace

ExitStatus runDriver(const std::vector<std::string>& arguments,
                     const Teuchos::RCP<const Comm>& comm, std::ostream& out, std::ostream& err) {
  Teuchos::oblackholestream nowhere;
  std::ostream& rootOut = comm->getRank() == 0 ? out : nowhere;
  std::ostream& rootErr = comm->getRank() == 0 ? err : nowhere;
  try {
    return dispatch(parseCommandLine(arguments), comm, rootOut, rootErr);
  } catch (const StoppedBeforeSolve&) {
    rootErr << StopSignals::nothingWritten << std::flush;
    return NotConverged;
  } catch (const InputError& error) {
    rootErr << "rgadi: error: " << error.what() << std::endl;
  } catch (const std::exception& error) {
    abortAllRanks(*comm, causeOfFailure(error), err);
  }
  return BadInput;
}

}  // namespace RGADI::Details
