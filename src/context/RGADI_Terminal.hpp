#pragma once

#include <iosfwd>

#include "RGADI_Collective.hpp"
#include "RGADI_Observer.hpp"
#include "RGADI_Report.hpp"

namespace RGADI::Details {

/// Prints a solve on rank 0, and keeps its warnings for the report.
class Terminal : public Observer {
 public:
  enum class Detail { Nothing, Summary, Iterations };

  Terminal(const Comm& comm, std::ostream& out, Detail detail, std::function<bool()> stopRequested);

  void note(const std::string& message) override;
  void warn(const std::string& message) override;
  void progress(int iteration, double residual, const std::string& detail) override;
  bool stopRequested() override;

  /// Puts the warnings into the report, and prints how the solve ended.
  void conclude(Report& report);

 private:
  const Comm& comm_;
  std::ostream& out_;
  Detail detail_;
  std::function<bool()> stopRequested_;
  std::vector<std::string> warnings_;
};

}  // namespace RGADI::Details
