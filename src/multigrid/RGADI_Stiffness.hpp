#pragma once

#include <cmath>

#include "RGADI_Halo.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// K = -(A + A^T) / 2, from which the coarse levels are chosen for all shifts. The rows and the
/// halo must outlive it.
class Stiffness {
 public:
  /// Collective.
  Stiffness(const PencilRows& rows, const Halo& halo)
      : rows_(rows), halo_(halo), weight_(rows.rows()) {
    for (int i = 0; i < rows.rows(); ++i) {
      const double diagonal = std::abs(rows.a[rows.diagonal(i)]);
      weight_[i] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 0;
    }
    weight_ = halo.extended(std::move(weight_));
  }

  int rows() const { return rows_.rows(); }
  const Halo& halo() const { return halo_; }
  double diagonal(int i) const { return weight_[i] > 0 ? 1 / (weight_[i] * weight_[i]) : 0; }
  /// |k_ii|^(-1/2), or 0. For a local number.
  double weight(int i) const { return weight_[i]; }

  /// Calls visit(j, k_ij) with the local number of each j but i.
  template <class Visit>
  void forEachCoupling(int i, const Visit& visit) const {
    for (std::size_t k = rows_.rowStart[i]; k < rows_.rowStart[i + 1]; ++k)
      if (const int j = halo_.localNumber(rows_.column[k]); j != i) visit(j, -rows_.symmetricA(k));
  }

  /// The same with k_ij / sqrt(k_ii k_jj), which no scaling of the unknowns changes.
  template <class Visit>
  void forEachCosine(int i, const Visit& visit) const {
    forEachCoupling(i, [&](int j, double value) { visit(j, value * weight_[i] * weight_[j]); });
  }

 private:
  const PencilRows& rows_;
  const Halo& halo_;
  std::vector<double> weight_;
};

}  // namespace RGADI::Details
