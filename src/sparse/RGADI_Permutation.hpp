#pragma once

#include "RGADI_Block.hpp"
#include "RGADI_Exchange.hpp"
#include "RGADI_PencilRows.hpp"
#include "RGADI_RowOwners.hpp"

namespace RGADI::Details {

/// A new number and a new rank for each row.
struct Numbering {
  /// For each local row.
  std::vector<long long> newRow;
  RowOwners owners;
};

/// Moves rows to their new numbers, and back. All of it is collective.
class Permutation {
 public:
  Permutation(const Comm& comm, Numbering numbering);

  /// P A P^T and P E P^T
  PencilRows apply(const PencilRows& rows) const;

  /// P x and P^T x, with the rows of `shape`.
  Block apply(const Block& x, const Block& shape) const;
  Block undo(const Block& x, const Block& shape) const;

 private:
  const Comm& comm_;
  Numbering numbering_;
  /// The local rows in the order in which they leave, and the new local rows as they arrive.
  std::vector<int> leaving_, arriving_;
  Exchange exchange_;
};

}  // namespace RGADI::Details
