#pragma once

#include <optional>

#include "RGADI_Options.hpp"
#include "RGADI_Termination.hpp"

namespace RGADI::Details {

/// What every method works with.
struct Context {
  const Options& options;
  Observer& observer;
  Report& report;

  void recordIteration(double residual, const std::string& detail) const;
  void recordShift(Complex shift) const;
  /// Collective: whether the user asks to stop, or the last allowed iteration is done. The first
  /// `uncounted` iterations belong to an earlier equation.
  std::optional<Termination> limitReached(int uncounted = 0) const;
};

}  // namespace RGADI::Details
