#pragma once

#include "RGADI_Slivers.hpp"
#include "RGADI_Transfer.hpp"

#include <deque>

namespace RGADI::Details {

/// The levels of a pencil. They hold A and E apart, so one set-up serves every shift, real or
/// complex.
class Hierarchy {
 public:
  struct Level {
    /// Collective.
    Level(const Comm& comm, const PencilRows& rows);

    SplitPattern pattern;
    /// The largest |a_ii| / e_ii.
    double stiffness;
    /// To the next level, which the last lacks.
    std::optional<Transfer> transfer;
    /// For a last level that is small enough.
    std::optional<Multifrontal> exact;
  };

  /// Collective. The arguments must outlive this object.
  Hierarchy(const Comm& comm, const PencilRows& rows);

  const std::deque<Level>& levels() const { return levels_; }
  /// Those of the finest level.
  const std::optional<Slivers>& slivers() const { return slivers_; }

  /// How many levels a shift of this modulus needs. Where E outweighs A, smoothing solves.
  std::size_t depthFor(double modulus) const;

 private:
  /// Below the last, whose rows times `rowScale` are `rows`. Returns whether there may be a further
  /// one.
  bool addLevel(const Comm& comm, const PencilRows& rows, const std::vector<double>& rowScale,
                double mostFactorEntries);

  std::deque<PencilRows> coarseRows_;
  std::deque<Level> levels_;
  std::optional<Slivers> slivers_;
};

}  // namespace RGADI::Details
