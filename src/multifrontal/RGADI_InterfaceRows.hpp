#pragma once

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <numeric>
#include <vector>

#include "RGADI_Collective.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details::Frontal {

/// The most entries that the interface system may have before any fill, as every rank holds them.
constexpr double mostInterfaceEntries = 1e8;

/// The rows that are left to the end, so that no two interiors are coupled.
struct InterfaceRows {
  /// For each local row.
  std::vector<bool> contains;
  /// Whether there are too many to keep on every rank. The same on all ranks.
  bool tooMany = false;
};

/// Of each coupling between ranks, takes the row on the higher rank, unless the other is a dense
/// row: that one alone then stands for all its couplings. If that takes much of a small matrix,
/// takes all of it, which frees the ordering. Collective.
InterfaceRows findInterfaceRows(const Comm& comm, const PencilRows& rows);

/// Numbers the interior rows of this rank and then the interface rows of all ranks, as they come.
class Vertices {
 public:
  /// Collective.
  Vertices(const Comm& comm, const PencilRows& rows, const InterfaceRows& interface);

  int interior() const { return static_cast<int>(interiorRows.size()); }
  int size() const { return interior() + static_cast<int>(interface_.size()); }

  /// The vertex of a global row; negative for an interior row of another rank.
  int operator()(long long row) const {
    const auto local = static_cast<std::size_t>(row - firstRow_);
    return local < ofLocalRow_.size() ? ofLocalRow_[local] : ofInterfaceRow(row);
  }

  /// Local numbers.
  std::vector<int> interiorRows, interfaceRows;

 private:
  int ofInterfaceRow(long long row) const;

  long long firstRow_;
  std::vector<int> ofLocalRow_;
  std::vector<long long> interface_;
};

}  // namespace RGADI::Details::Frontal
