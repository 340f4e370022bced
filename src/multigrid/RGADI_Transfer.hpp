#pragma once

#include "RGADI_LevelSearch.hpp"
#include "RGADI_Prolongator.hpp"

namespace RGADI::Details {

/// Moves panels of `width` doubles a row between a level S and the next, Q^T S P. Q is P with its
/// rows scaled, and the two change places for the transposed system. All of it is collective.
class Transfer {
 public:
  /// Without a scale, Q is P.
  Transfer(const Comm& comm, const Prolongator& prolongator, const std::vector<double>& rowScale);

  /// coarse = Q^T fine
  void restrict(const double* fine, std::vector<double>& coarse, int width, bool transposed) const;
  /// fine += P coarse. This rank's rows of `coarse` stay as they are.
  void prolong(std::vector<double>& coarse, double* fine, int width, bool transposed) const;

 private:
  struct Rows {
    IndexLists pattern;
    /// Of P and of Q; the second is empty if they are the same.
    std::vector<float> plain, scaled;

    const std::vector<float>& values(bool ofQ) const {
      return ofQ && !scaled.empty() ? scaled : plain;
    }
  };

  Halo halo_;
  /// The coarse rows have the halo's local numbers.
  Rows up_, down_;
};

}  // namespace RGADI::Details
