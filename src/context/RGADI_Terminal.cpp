#include "RGADI_Terminal.hpp"

#include <Teuchos_Comm.hpp>
#include <algorithm>
#include <iomanip>

#include "RGADI_Error.hpp"

namespace RGADI::Details {

Terminal::Terminal(const Comm& comm, std::ostream& out, Detail detail,
                   std::function<bool()> stopRequested)
    : comm_(comm),
      out_(out),
      detail_(comm.getRank() == 0 ? detail : Detail::Nothing),
      stopRequested_(std::move(stopRequested)) {}

void Terminal::note(const std::string& message) {
  if (detail_ != Detail::Nothing) out_ << message << std::endl;
}

void Terminal::warn(const std::string& message) {
  if (std::count(warnings_.begin(), warnings_.end(), message) > 0) return;
  warnings_.push_back(message);
  note("Warning: " + message);
}

void Terminal::progress(int iteration, double residual, const std::string& detail) {
  if (detail_ != Detail::Iterations) return;
  note(text(std::setw(6), iteration, "  residual ", std::scientific, std::setprecision(2), residual,
            "  ", detail));
}

bool Terminal::stopRequested() { return onAnyRank(comm_, stopRequested_ && stopRequested_()); }

void Terminal::conclude(Report& report) {
  report.warnings = warnings_;
  note(text("Status: ", toString(report.status), ". Residual ", report.residual,
            report.residualFromRecurrence ? " (from the recurrence)" : "", "; iterations ",
            report.iterations, ", factorizations ", report.factorizations, ", columns ",
            report.columns, "; ", report.seconds.total, " s"));
  if (!report.message.empty()) note(report.message);
}

}  // namespace RGADI::Details
