#pragma once

#include <string>
#include <vector>

#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// What the zero rows and columns of E, and the lone diagonal entries of A, say of a system.
struct Structure {
  /// Of what is left without the Dirichlet rows: 0 for a regular E, or else 1 or 2.
  int index = 0;
  /// At index 2: whether one constraint is minus the sum of the others, and its multiplier free.
  bool hasRedundantConstraint = false;
  std::string description = "regular";
  /// The other zero rows of E, in words and by the user's numbers.
  std::string algebraicRows;
  /// Empty, or what to add to the message of a solve that finds the system unstable.
  std::string unstableRowsHint;

  /// The message for algebraic equations that cannot be handled, for this reason.
  std::string refusal(const std::string& reason) const;
};

/// Collective: "row 3" or "rows 3, 4, 9 and 20 more" for the flagged ones, counted from 1. Empty if
/// there are none.
std::string listedLines(const Comm& comm, const PencilRows& rows, const std::vector<char>& flags,
                        const std::string& noun = "row");

/// Collective: for each entry, whether its row or its column is flagged, but not both.
std::vector<char> couplingEntries(const Comm& comm, const PencilRows& rows,
                                  const std::vector<char>& flags);

/// Collective: how many are flagged.
long long countOf(const Comm& comm, const std::vector<char>& flags);

}  // namespace RGADI::Details
