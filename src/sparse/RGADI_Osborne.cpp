#include "RGADI_Osborne.hpp"

#include <cmath>
#include <numeric>

namespace RGADI::Details {

namespace {

/// The least gain in the norms, and range of the diagonal of E, that is worth balancing.
struct Worthwhile {
  double couplings, ports, massRange;
};
/// A balanced equation is solved to the tolerance in two norms. That costs a small system nothing,
/// and a large one half as much again; and meshes and their vibrations lose no digits to their own
/// scales.
constexpr Worthwhile ifSmall{16, 16, 1e4}, ifLarge{1e4, 100, 1e8};
constexpr double largestSmallOrder = 2500;
/// Visits of entries: 5 ms to look for an imbalance, and 0.1 s to remove one that is plain.
constexpr double visitsToLook = 2e6, visitsToBalance = 5e7;
constexpr double fewestSweeps = 60, mostSweeps = 3000;
/// All states move at once, so each goes half of Osborne's way. Momentum moves whole subsystems.
constexpr double stepShare = 0.25, momentum = 0.8;
/// In natural logarithms: a step that cannot overshoot far, one that no longer matters, and a scale
/// whose square stays in range.
constexpr double longestStep = 1, negligibleStep = 2e-3, largestScale = 100;
/// Enough to move a subsystem of some ten states within the sweeps.
constexpr double portShare = 0.5;
/// Moving whole subsystems leaves the sum of the couplings as it is, and fewer states make no long
/// ramp.
constexpr double tolerableBending = 1.001, shortestRod = 50;
/// Ports would cost a larger symmetric pencil its symmetry, and its entries need no balancing.
constexpr double largestSymmetricOrder = 500;

/// |e_ii|^(-1/2), from the largest entries of its row and column where that is 0.
std::vector<double> massScales(const PencilRows& rows) {
  std::vector<double> scales(rows.rows());
  for (int i = 0; i < rows.rows(); ++i) {
    double inRow = 0, inColumn = 0;
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      inRow = std::max(inRow, std::abs(rows.e[k]));
      inColumn = std::max(inColumn, std::abs(rows.transposedE()[k]));
    }
    const double diagonal = std::abs(rows.e[rows.diagonal(i)]);
    const double size = diagonal > 0 ? diagonal : std::sqrt(inRow) * std::sqrt(inColumn);
    scales[i] = std::isnormal(size) ? nearestPowerOfTwo(1 / std::sqrt(size)) : 1;
  }
  return scales;
}

double rangeOf(const Comm& comm, const std::vector<double>& values) {
  double low = std::numeric_limits<double>::max(), high = 0;
  for (const double value : values) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  return maxOverRanks(comm, high) / minOverRanks(comm, low);
}

/// The magnitudes of the couplings, with E's diagonal at 1, under the change of states x = diag(t)
/// x'.
class Flows {
 public:
  Flows(const Comm& comm, const PencilRows& rows, const std::vector<double>& mass, Ports ports)
      : comm_(comm),
        rows_(rows),
        halo_(comm, RowOwners(comm, rows.rows()), rows.column),
        mass_(halo_.extended(mass)),
        ports_(std::move(ports)),
        own_(rows.rows()) {
    // A state's own rate and its loops with one neighbour do not change with t.
    double logarithms = 0, count = 0;
    for (int i = 0; i < rows.rows(); ++i) {
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
        own_[i] += std::sqrt(std::abs(rows.a[k])) * std::sqrt(std::abs(rows_.transposedA()[k])) *
                   mass_[i] * mass_[halo_.localNumber(rows.column[k])];
      if (own_[i] == 0) continue;
      logarithms += std::log(own_[i]);
      ++count;
    }
    count = sumOverRanks(comm, count);
    rate_ = count > 0 ? std::exp(sumOverRanks(comm, logarithms) / count) : 0;
    hasPorts_ = onAnyRank(comm, !ports_.input.empty());
  }

  struct Sums {
    /// Through A and E alone.
    std::vector<double> in, out;
    /// The squared norms of B and C.
    double input = 0, output = 0;

    double ports() const { return std::sqrt(input) * std::sqrt(output); }
  };

  Sums sums(const std::vector<double>& ownT) const {
    const std::vector<double> t = halo_.extended(ownT);
    const std::vector<double>&aT = rows_.transposedA(), &eT = rows_.transposedE();
    Sums sums{std::vector<double>(rows_.rows()), std::vector<double>(rows_.rows())};
    for (int i = 0; i < rows_.rows(); ++i) {
      for (std::size_t k = rows_.rowStart[i]; k < rows_.rowStart[i + 1]; ++k) {
        const int j = halo_.localNumber(rows_.column[k]);
        if (j == i) continue;
        sums.in[i] += (std::abs(rows_.a[k]) + rate_ * std::abs(rows_.e[k])) * mass_[j] * t[j];
        sums.out[i] += (std::abs(aT[k]) + rate_ * std::abs(eT[k])) * mass_[j] / t[j];
      }
      sums.in[i] *= mass_[i] / t[i];
      sums.out[i] *= mass_[i] * t[i];
      if (!hasPorts_) continue;
      sums.input += input(i, t[i]);
      sums.output += output(i, t[i]);
    }
    if (!hasPorts_) return sums;
    sums.input = sumOverRanks(comm_, sums.input);
    sums.output = sumOverRanks(comm_, sums.output);
    return sums;
  }

  /// log(in / out). A state's own rate keeps it from chasing a balance that does not matter, or
  /// does not exist. The ports tie together what A leaves apart: all of them weigh as a part of one
  /// state's rate, so that they bend no mesh. An integrator has no rate, and sees them as the
  /// Hamiltonian matrix does.
  double imbalance(const Sums& sums, int i, double t) const {
    const double own = std::min(own_[i], rate_);
    double in = sums.in[i] + own, out = sums.out[i] + own;
    if (const double product = sums.ports(); product > 0) {
      const double weight = own > 0 ? portShare * own_[i] : ports_.actOnTheLoop ? product : 0;
      in += weight * input(i, t) / sums.input;
      out += weight * output(i, t) / sums.output;
    }
    return std::isnormal(in / out) ? std::log(in / out) : 0;
  }

  /// Collective: whether the couplings of some state, or B and C together, have shrunk by enough.
  bool haveShrunk(const Sums& before, const Sums& after, const Worthwhile& enough) const {
    const auto total = [&](const Sums& sums) {
      return sumOverRanks(comm_, std::accumulate(sums.in.begin(), sums.in.end(), 0.0));
    };
    // Along a rod, the ports can always shrink by making the couplings lopsided.
    const bool bent = total(after) > tolerableBending * total(before) &&
                      sumOverRanks(comm_, rows_.rows()) > shortestRod;
    bool shrunk = !bent && before.ports() > enough.ports * after.ports();
    for (int i = 0; i < rows_.rows(); ++i)
      shrunk = shrunk || before.in[i] + before.out[i] + own_[i] >
                             enough.couplings * (after.in[i] + after.out[i] + own_[i]);
    return onAnyRank(comm_, shrunk);
  }

 private:
  double input(int i, double t) const { return std::pow(ports_.input[i] * mass_[i] / t, 2); }
  double output(int i, double t) const { return std::pow(ports_.output[i] * mass_[i] * t, 2); }

  const Comm& comm_;
  const PencilRows& rows_;
  Halo halo_;
  std::vector<double> mass_;
  Ports ports_;
  std::vector<double> own_;
  /// The geometric mean of the states' own rates.
  double rate_ = 0;
  bool hasPorts_ = false;
};

/// t, or nothing if it gains too little.
std::optional<std::vector<double>> stateScales(const Comm& comm, const PencilRows& rows,
                                               const Flows& flows, const Worthwhile& worthwhile) {
  std::vector<double> t(rows.rows(), 1), logarithm(rows.rows()), step(rows.rows());
  const Flows::Sums given = flows.sums(t);
  double worst = 0;
  for (int i = 0; i < rows.rows(); ++i)
    worst = std::max(worst, std::abs(flows.imbalance(given, i, 1)));
  const bool plain = maxOverRanks(comm, worst) > std::log(ifSmall.couplings);
  const double entries = sumOverRanks(comm, static_cast<double>(rows.column.size()));
  const double sweeps =
      std::min(mostSweeps,
               plain ? std::max(fewestSweeps, visitsToBalance / entries) : visitsToLook / entries);
  if (sweeps < fewestSweeps) return std::nullopt;

  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const Flows::Sums sums = flows.sums(t);
    double longest = 0;
    for (int i = 0; i < rows.rows(); ++i) {
      const double wanted = stepShare * flows.imbalance(sums, i, t[i]);
      step[i] = std::clamp(momentum * step[i] + wanted, -longestStep, longestStep);
      logarithm[i] = std::clamp(logarithm[i] + step[i], -largestScale, largestScale);
      t[i] = std::exp(logarithm[i]);
      longest = std::max({longest, std::abs(step[i]), std::abs(wanted)});
    }
    if (maxOverRanks(comm, longest) < negligibleStep) break;
  }
  for (double& scale : t) scale = nearestPowerOfTwo(scale);
  if (!flows.haveShrunk(given, flows.sums(t), worthwhile)) return std::nullopt;
  return t;
}

}  // namespace

std::optional<Scales> balancingScales(const Comm& comm, const PencilRows& rows, const Ports& ports,
                                      bool keepSymmetry) {
  const std::vector<double> mass = massScales(rows);
  std::optional<std::vector<double>> t;
  const double order = sumOverRanks(comm, rows.rows());
  const Worthwhile worthwhile = order <= largestSmallOrder ? ifSmall : ifLarge;
  if (!rows.symmetric || (!keepSymmetry && order <= largestSymmetricOrder))
    t = stateScales(comm, rows, Flows(comm, rows, mass, ports), worthwhile);
  if (!t && std::pow(rangeOf(comm, mass), 2) <= worthwhile.massRange) return std::nullopt;
  Scales scales{mass, mass};
  for (int i = 0; t && i < rows.rows(); ++i) {
    scales.equations[i] /= (*t)[i];
    scales.states[i] *= (*t)[i];
  }
  return scales;
}

}  // namespace RGADI::Details
