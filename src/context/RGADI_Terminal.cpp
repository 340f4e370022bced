#include "RGADI_Terminal.hpp"

#include <Teuchos_Comm.hpp>
#include <Teuchos_FancyOStream.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>

#include "RGADI_Error.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

/// Most solves end within this many iterations, and show them all.
constexpr int iterationsAllShown = 50;
/// A longer silence looks like a hang. It grows with the run, so that a day takes some 150 lines.
constexpr double longestSilence = 10, silencePerElapsed = 0.05;

/// After the first, every 5th to 100, every 50th to 1,000, and so on.
bool isMilestone(int iteration) {
  int stride = 5;
  for (int rest = iteration; rest >= 100; rest /= 10) stride *= 10;
  return iteration <= iterationsAllShown || iteration % stride == 0;
}

/// The share of the digits that the residual is to lose.
int percentDone(double residual, double tolerance) {
  if (residual <= tolerance) return 100;
  return residual < 1 ? static_cast<int>(100 * std::log(residual) / std::log(tolerance)) : 0;
}

std::string elapsedText(double seconds) {
  return text(std::fixed, std::setprecision(1), std::setw(7), seconds, " s");
}

/// A FancyOStream does not pass a flush on to the stream that it wraps.
void flushThrough(std::ostream& out) {
  out.flush();
  auto* fancy = dynamic_cast<Teuchos::FancyOStream*>(&out);
  if (fancy != nullptr && !fancy->getOStream().is_null()) flushThrough(*fancy->getOStream());
}

}  // namespace

Terminal::Terminal(const Comm& comm, std::ostream& out, Detail detail, Callbacks callbacks)
    : comm_(comm),
      out_(out),
      detail_(comm.getRank() == 0 ? detail : Detail::Nothing),
      callbacks_(std::move(callbacks)) {}

double Terminal::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Terminal::hasBeenQuiet() const {
  return seconds() - lastLineAt_ >= std::max(longestSilence, silencePerElapsed * lastLineAt_);
}

void Terminal::note(const std::string& message) {
  if (detail_ == Detail::Nothing) return;
  out_ << message << '\n';
  flushThrough(out_);
  lastLineAt_ = seconds();
}

void Terminal::warn(const std::string& message) {
  if (std::count(warnings_.begin(), warnings_.end(), message) > 0) return;
  warnings_.push_back(message);
  note("Warning: " + message);
}

// A rank that left by an exception would strand the others, so it stops with them and throws later.
void Terminal::ask(const std::function<bool()>& wantsToStop) {
  if (stopping_) return;
  try {
    stopping_ = wantsToStop();
  } catch (...) {
    failure_ = std::current_exception();
    stopping_ = true;
  }
}

void Terminal::progress(int iteration, double residual, double tolerance,
                        const std::string& detail) {
  if (detail_ == Detail::Iterations && (isMilestone(iteration) || hasBeenQuiet())) {
    note(text(std::setw(6), iteration, "  residual ", std::scientific, std::setprecision(2),
              residual, std::setw(5), percentDone(residual, tolerance), "%", elapsedText(seconds()),
              "  ", detail));
  }
  if (!callbacks_.afterIteration) return;
  ask([&] {
    return callbacks_.afterIteration({iteration, residual, tolerance, seconds()}) == NextStep::Stop;
  });
}

bool Terminal::stopRequested() {
  if (detail_ == Detail::Iterations && hasBeenQuiet())
    note(text("Still working after ", trimmed(elapsedText(seconds()))));
  if (callbacks_.stopRequested) ask(callbacks_.stopRequested);
  stopping_ = onAnyRank(comm_, stopping_);
  return stopping_;
}

void Terminal::conclude(Report& report) {
  report.warnings = warnings_;
  note(text("Status: ", toString(report.status), ". Residual ", report.residual,
            report.residualFromRecurrence ? " (from the recurrence)" : "", "; iterations ",
            report.iterations, ", factorizations ", report.factorizations, ", columns ",
            report.columns, "; ", report.seconds.total, " s"));
  if (!report.message.empty()) note(report.message);
  const double failedRank = minOverRanks(comm_, failure_ ? comm_.getRank() : comm_.getSize());
  if (failure_) std::rethrow_exception(failure_);
  if (failedRank < comm_.getSize())
    throw std::runtime_error(text("A callback threw on rank ", static_cast<int>(failedRank), "."));
}

}  // namespace RGADI::Details
