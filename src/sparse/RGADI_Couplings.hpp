#pragma once

#include <cmath>

#include "RGADI_Halo.hpp"
#include "RGADI_PencilRows.hpp"

namespace RGADI::Details {

/// How strongly two states act on each other, with the diagonal of E scaled to 1.
struct Coupling {
  /// A local row, and the local number of its neighbour.
  int state, neighbour;
  /// From the neighbour to the state, and back.
  double in, out;
  /// A coupling up to this size adds nothing to the norm of A that the two states do not have
  /// already. No choice of units changes it.
  double naturalSize;
  /// Whether just one of the two is an algebraic unknown.
  bool isMixed;
};

/// The graph of a pencil, under the change of states x = diag(t) x'. All of it is collective.
class Couplings {
 public:
  /// The rows must outlive this object.
  Couplings(const Comm& comm, const PencilRows& rows);

  const Comm& comm() const { return comm_; }
  const Halo& halo() const { return halo_; }
  int states() const { return rows_.rows(); }
  long long firstState() const { return rows_.firstRow; }

  // These take local numbers.
  bool isAlgebraic(int i) const { return algebraic_[i] != 0; }
  /// The factor on both sides that brings e_ii to 1.
  double massScale(int i) const { return mass_[i]; }
  /// |a_ii| and the loops with one neighbour, which do not depend on t. It is 0 for an integrator.
  double ownRate(int i) const { return own_[i]; }

  /// Visits each coupling of each local state. `t` has a value for each local number.
  template <class Visit>
  void forEach(const std::vector<double>& t, const Visit& visit) const {
    const std::vector<double>&aT = rows_.transposedA(), &eT = rows_.transposedE();
    forEachEntry([&](int i, int j, std::size_t k) {
      if (i == j) return;
      const double mass = mass_[i] * mass_[j], ratio = t[j] / t[i];
      const bool mixed = algebraic_[i] != algebraic_[j];
      const double natural =
          mixed ? std::max(std::sqrt(own_[i]) * std::sqrt(own_[j]), loopRate(k) * mass)
                : std::max(own_[i], own_[j]);
      const double rateOfE = natural > 0 ? natural : typicalRate_;
      visit(Coupling{i, j, (std::abs(rows_.a[k]) + rateOfE * std::abs(rows_.e[k])) * mass * ratio,
                     (std::abs(aT[k]) + rateOfE * std::abs(eT[k])) * mass / ratio, natural, mixed});
    });
  }

 private:
  template <class Visit>
  void forEachEntry(const Visit& visit) const {
    for (int i = 0; i < rows_.rows(); ++i)
      for (std::size_t k = rows_.rowStart[i]; k < rows_.rowStart[i + 1]; ++k)
        visit(i, halo_.localNumber(rows_.column[k]), k);
  }
  /// sqrt(|a_ij a_ji|)
  double loopRate(std::size_t k) const {
    return std::sqrt(std::abs(rows_.a[k])) * std::sqrt(std::abs(rows_.transposedA()[k]));
  }
  void scaleAlgebraicUnknowns(const std::vector<int>& lines);

  const Comm& comm_;
  const PencilRows& rows_;
  Halo halo_;
  std::vector<double> algebraic_, mass_, own_;
  /// The geometric mean of the own rates that are not 0.
  double typicalRate_ = 1;
};

/// The power of two nearest to |e_ii|^(-1/2) for each local row, or 0 for a zero row of E.
std::vector<double> massScales(const PencilRows& rows);

/// Collective: for each local number, the lowest row that the chosen couplings connect it with.
std::vector<long long> connectedGroups(const Couplings& couplings, const std::vector<double>& t,
                                       const std::function<bool(const Coupling&)>& connects);

}  // namespace RGADI::Details
