#pragma once

#include <chrono>
#include <exception>
#include <iosfwd>

#include "RGADI_Collective.hpp"
#include "RGADI_Observer.hpp"
#include "RGADI_Progress.hpp"
#include "RGADI_Report.hpp"

namespace RGADI::Details {

/// The user's side of a solve: prints it on rank 0, calls the user's functions, and keeps the
/// warnings for the report.
class Terminal : public Observer {
 public:
  enum class Detail { Nothing, Summary, Iterations };

  Terminal(const Comm& comm, std::ostream& out, Detail detail, Callbacks callbacks);

  void note(const std::string& message) override;
  void warn(const std::string& message) override;
  void progress(int iteration, double residual, double tolerance,
                const std::string& detail) override;
  bool stopRequested() override;

  /// Puts the warnings into the report, and prints how the solve ended. If a function of the user
  /// has thrown on any rank, it then throws on all. Collective.
  void conclude(Report& report);

 private:
  double seconds() const;
  bool hasBeenQuiet() const;
  void ask(const std::function<bool()>& wantsToStop);

  const Comm& comm_;
  std::ostream& out_;
  Detail detail_;
  Callbacks callbacks_;
  std::vector<std::string> warnings_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double lastLineAt_ = 0;
  bool stopping_ = false;
  std::exception_ptr failure_;
};

}  // namespace RGADI::Details
