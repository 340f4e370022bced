#pragma once

namespace RGADI {

/// What a solver keeps for its next solve. It compares A and E with the last ones first, and uses
/// only what still holds.
enum class Reuse {
  Nothing,
  /// The ordering of the direct solver, for new values on the same pattern.
  Analysis,
  /// Also the factorizations or preconditioners, for new B, C, D, Q, R or S beside the same A and
  /// E.
  Factorizations
};

}  // namespace RGADI
