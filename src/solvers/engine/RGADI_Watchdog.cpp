#include "RGADI_Watchdog.hpp"

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// The heaviest Ritz value that is not on the left, if it is accurate or the residual alarming.
std::optional<Complex> suspect(const Pencil& pencil, const RitzModel& model, bool alarming) {
  const RitzValue* heaviest = nullptr;
  for (const RitzValue& ritz : model) {
    const double modulus = std::abs(ritz.value);
    const bool zero = modulus < 1e-10 * pencil.scale();
    const bool right =
        ritz.value.real() > -1e-8 * modulus && (alarming || ritz.error < 1e-2 * modulus);
    if ((zero || right) && ritz.weight > 1e-6 &&
        (heaviest == nullptr || ritz.weight > heaviest->weight))
      heaviest = &ritz;
  }
  return heaviest != nullptr ? std::optional(heaviest->value) : std::nullopt;
}

/// Whether much of W belongs to infinite eigenvalues, which no step reduces.
bool holdsInfiniteModes(Pencil pencil, const Block& W) {
  // Far beyond the finite eigenvalues, shift N (M - shift N)^-1 is -1 on them and 0 on the others.
  const double shift = 1e-4 * pencil.scale() / W.storage().epsilon();
  try {
    const Block rest = pencil.applyN(pencil.solve(shift, W, 1e-2));
    pencil.solves().forget(shift);
    rest.storage().update(1, W.storage(), shift);
    return norm2(rest) > 0.5 * norm2(W);
  } catch (const Breakdown&) {
    return false;
  }
}

}  // namespace

Ending unstableEnding(const Pencil& pencil, Complex eigenvalue) {
  if (std::abs(eigenvalue) <= 10 * marginalBand(pencil))
    return {
        Status::Singular,
        "A is singular to working precision, so it is not stable and the Lyapunov equation has no "
        "unique solution. Check the boundary conditions, or remove the null space."};
  return {Status::Unstable,
          text("A is not stable: (A, E) has the eigenvalue ", describe(eigenvalue),
               ". A Lyapunov equation needs all of them in the left half-plane. If the matrix is "
               "the F of F^T X + X F = C^T C, give it as F.")};
}

Ending notStabilizableEnding(Complex eigenvalue) {
  return {Status::NotStabilizable,
          text("The system is not stabilizable: B cannot reach the eigenvalue ",
               describe(eigenvalue), " of (A, E). Add an input that acts on that mode.")};
}

Ending singularMassEnding() {
  return {Status::Singular,
          "E is singular to working precision. Eliminate the algebraic unknowns first."};
}

Ending divergedEnding() {
  return {Status::Diverged,
          "The residual grows without bound, so (A, E) is most likely not stable. Check the sign "
          "of A."};
}

bool Watchdog::findsSingularMass(const Pencil& pencil, const Block& W, int step, double change) {
  idleSteps_ = change < 1e-2 ? idleSteps_ + 1 : 0;
  if (!pencil.system().hasMass() || idleSteps_ < 3 || step < nextMassTest_) return false;
  nextMassTest_ = 2 * step;
  return holdsInfiniteModes(pencil, W);
}

std::optional<Trouble> Watchdog::inspect(const Pencil& pencil, const RitzModel& model,
                                         const Block& W, int step, double growth) {
  const bool alarming = growth > alarmingGrowth_;
  const std::optional<Complex> value = suspect(pencil, model, alarming);
  if (!value) {
    suspectSince_ = -1;
    return std::nullopt;
  }
  if (suspectSince_ < 0) suspectSince_ = step;
  const int patience = steering_.empty() ? 0 : 6;
  if (!alarming && (step < nextSearch_ || step < suspectSince_ + patience)) return std::nullopt;
  // A search costs a factorization, so false alarms are spaced ever wider.
  nextSearch_ = step + 3 + step / 2;
  if (alarming) alarmingGrowth_ = 1e4 * growth;
  return search(pencil, *value, W, marginalBand(pencil));
}

Trouble Watchdog::explain(const Pencil& pencil, Complex shift, const Block& W,
                          const Breakdown& failure) const {
  // Rounding splits a double eigenvalue at 0, and the half on the left needs a feedback too.
  const double band = pencil.feedback().empty() ? marginalBand(pencil) : 1e-7 * pencil.scale();
  if (const std::optional<Trouble> trouble = search(pencil, shift, W, band)) return *trouble;
  return {{Status::ShiftedSolveFailed, text("A shifted solve failed: ", failure.what(),
                                            ". Check that (A, E) is stable and regular, or choose "
                                            "another Solver/Shifted Solver/Type.")},
          {}};
}

std::optional<Trouble> Watchdog::search(const Pencil& pencil, Complex guess, const Block& W,
                                        double band) const {
  const std::optional<Mode> mode = findUnstableMode(pencil, guess, W, band);
  if (!mode) return std::nullopt;
  if (std::abs(mode->value) > 1e12 * pencil.scale()) return Trouble{singularMassEnding(), {}};
  if (steering_.empty()) return Trouble{unstableEnding(pencil, mode->value), mode};
  if (isReachable(*mode, steering_)) return std::nullopt;
  return Trouble{notStabilizableEnding(mode->value), mode};
}

}  // namespace RGADI::Details
