#pragma once

#include "RGADI_Context.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Modes.hpp"
#include "RGADI_RitzWindow.hpp"

namespace RGADI::Details {

/// Why an iteration cannot go on.
struct Trouble {
  Ending ending;
  std::optional<Mode> mode;  ///< With Unstable and NotStabilizable.
};

Ending unstableEnding(const Pencil& pencil, Complex eigenvalue);
Ending notStabilizableEnding(Complex eigenvalue);
Ending singularMassEnding();
Ending divergedEnding();

/// Watches an iteration for eigenvalues that keep it from converging. A step never shrinks the
/// share of the residual that belongs to an unstable mode, so the Ritz values come to show it.
class Watchdog {
 public:
  /// RADI, for which `steering` is B, moves unstable modes itself if it can reach them.
  explicit Watchdog(Block steering) : steering_(std::move(steering)) {}

  /// Collective. `growth` is the residual over its first value.
  std::optional<Trouble> inspect(const Pencil& pencil, const RitzModel& model, const Block& W,
                                 int step, double growth);

  /// Collective: why the step with this shift failed.
  Trouble explain(const Pencil& pencil, Complex shift, const Block& W,
                  const Breakdown& failure) const;

  /// Collective. `change` is the squared norm of the last step's change of W, over that of W.
  bool findsSingularMass(const Pencil& pencil, const Block& W, int step, double change);

 private:
  std::optional<Trouble> search(const Pencil& pencil, Complex guess, const Block& W,
                                double band) const;

  Block steering_;
  int suspectSince_ = -1, nextSearch_ = 0, idleSteps_ = 0, nextMassTest_ = 0;
  double alarmingGrowth_ = 1e6;
};

}  // namespace RGADI::Details
