#pragma once

#include <string>

namespace RGADI::Details {

/// Hears what a solve does; the algorithms print nothing themselves. Every rank makes every call.
class Observer {
 public:
  virtual ~Observer() = default;
  /// A choice that was made.
  virtual void note(const std::string& message) = 0;
  virtual void warn(const std::string& message) = 0;
  virtual void progress(int iteration, double residual, double tolerance,
                        const std::string& detail) = 0;
  /// Collective.
  virtual bool stopRequested() = 0;
};

}  // namespace RGADI::Details
