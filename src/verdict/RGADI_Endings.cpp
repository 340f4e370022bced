#include "RGADI_Endings.hpp"

#include "RGADI_Error.hpp"

namespace RGADI::Details {

Ending unstableEnding(const Mode& mode) {
  if (mode.atZero)
    return {Status::Singular,
            "A is singular to working precision, so it is not stable and the Lyapunov equation has "
            "no unique solution. Check the boundary conditions, or remove the null space."};
  return {Status::Unstable,
          text("A is not stable: (A, E) has the eigenvalue ", describe(mode),
               ". A Lyapunov equation needs all of them in the left half-plane.",
               mode.onAxis ? " Add damping." : ""),
          !mode.onAxis};
}

Ending notStabilizableEnding(Complex eigenvalue) {
  return {Status::NotStabilizable,
          text("The system is not stabilizable: B cannot reach the eigenvalue ",
               describe(eigenvalue), " of (A, E). Add an input that acts on that mode.")};
}

Ending singularMassEnding() {
  return {
      Status::Singular,
      "E is singular to working precision, and not through rows and columns of zeros alone. Change "
      "the unknowns so that it is, or if their units differ by many digits, rescale them."};
}

Ending divergedEnding() {
  return {Status::Diverged,
          "The residual grows without bound, so (A, E) is most likely not stable. Check the sign "
          "of A."};
}

Ending tooManyUnstableModesEnding() {
  return {Status::Unstable,
          text("(A, E) has more than ", mostUnstableModes,
               " unstable modes. Check the sign of A, or give an Initial Feedback.")};
}

}  // namespace RGADI::Details
