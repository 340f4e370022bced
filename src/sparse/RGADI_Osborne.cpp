#include "RGADI_Osborne.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "RGADI_Couplings.hpp"

namespace RGADI::Details {

namespace {

/// The least faults of the units that are worth scaling.
struct Worthwhile {
  /// A coupling over its natural size.
  double coupling;
  /// The largest scale of a state over the smallest.
  double stateRange;
  /// The largest diagonal entry of E over the smallest.
  double massRange;
};
/// A scaled equation is solved to the tolerance in two norms. That costs a small system nothing and
/// a large one a few steps, and meshes lose no digits to their own scales.
constexpr Worthwhile ifSmall{2, 16, 1e4}, ifLarge{16, 64, 1e8}, ifAsked{2, 0, 0};
constexpr double largestSmallOrder = 2500;
/// Ports would cost a larger symmetric pencil its symmetry, and its couplings need no scaling.
constexpr double largestSymmetricOrder = 500;

/// A state is in the right units if no coupling of it exceeds its natural size by more than this.
constexpr double tolerableCoupling = 2;
/// A coupling in both directions is evened out until it is this fraction of its natural size.
constexpr double twoWayFloor = 1.0 / 32;
/// A coupling in one direction ties two states together if it has this fraction of its natural
/// size.
constexpr double strongCoupling = 1.0 / 16;
/// All ports together pull as hard as this fraction of one state's rate.
constexpr double portPull = 0.5;
/// A group with less than this fraction of ||B||^2 or ||C||^2 is not moved for the sake of it.
constexpr double portFloor = 1e-2;

/// The ports shrink ||B|| ||C|| by no more than this, which ends it where no input reaches an
/// output.
constexpr double mostPortShrinking = 1e-12;

/// So many visits of couplings take a tenth of a second.
constexpr double mostVisits = 5e7;
constexpr double fewestSweeps = 60, mostSweeps = 3000;
/// All groups move at once, so each goes half of Osborne's way.
constexpr double stepFraction = 0.25;
/// Momentum carries a change along a chain of groups.
constexpr double momentum = 0.8;
// In natural logarithms:
/// a step that cannot overshoot far,
constexpr double longestStep = 1;
/// a step that no longer matters,
constexpr double negligibleStep = 2e-3;
/// and a scale whose fourth power stays in range.
constexpr double largestScale = 75;

bool isTwoWay(const Coupling& coupling) { return coupling.in > 0 && coupling.out > 0; }
double largerOf(const Coupling& coupling) { return std::max(coupling.in, coupling.out); }

bool tiesStates(const Coupling& coupling) {
  return isTwoWay(coupling) ||
         (coupling.naturalSize > 0 && largerOf(coupling) >= strongCoupling * coupling.naturalSize);
}

/// Osborne's iteration with one scale for each group of states. The scale is kept at the group's
/// lowest row.
class GroupIteration {
 public:
  /// Ports act on integrators in any case, and on all other groups if `withAllPorts`.
  GroupIteration(const Couplings& couplings, const std::vector<double>& t,
                 const std::vector<long long>& groups, const Ports& ports, bool withAllPorts)
      : comm_(couplings.comm()),
        halo_(comm_, RowOwners(comm_, couplings.states()), groups),
        actOnTheLoop_(ports.actOnTheLoop),
        pull_(withAllPorts ? portPull : 0),
        sums_(halo_.ownRows() + halo_.size()),
        flows_(sums_.size()),
        scale_(sums_.size(), 1) {
    for (const long long group : groups) groupOf_.push_back(halo_.localNumber(group));
    couplings.forEach(t, [&](const Coupling& c) {
      const double floor =
          isTwoWay(c) ? std::max(std::sqrt(c.in) * std::sqrt(c.out), twoWayFloor * c.naturalSize)
                      : c.naturalSize;
      if (groupOf_[c.state] != groupOf_[c.neighbour] && largerOf(c) > 0)
        edges_.push_back({groupOf_[c.state], groupOf_[c.neighbour], c.in, c.out, floor});
    });
    for (int i = 0; i < couplings.states(); ++i) {
      Sums& sums = sums_[groupOf_[i]];
      ++sums.states;
      sums.rates += couplings.ownRate(i);
      if (!ports.hasInputs || !ports.hasOutputs) continue;
      sums.input += std::pow(ports.input[i] * couplings.massScale(i) / t[i], 2);
      sums.output += std::pow(ports.output[i] * couplings.massScale(i) * t[i], 2);
    }
    addToOwners(sums_);
    for (int g = 0; g < halo_.ownRows(); ++g)
      if (sums_[g].states > 0) own_.push_back({g});
    firstPorts_ = allPorts();
  }

  /// Multiplies each t_i by the scale of its group.
  void improve(std::vector<double>& t) {
    const double visits = sumOverRanks(comm_, static_cast<double>(edges_.size() + own_.size()));
    const double sweeps = std::clamp(mostVisits / visits, fewestSweeps, mostSweeps);
    for (int sweep = 0; sweep < sweeps && takeStep() > negligibleStep; ++sweep) {
    }
    for (std::size_t i = 0; i < t.size(); ++i) t[i] *= scale_[groupOf_[i]];
  }

 private:
  struct Edge {
    int group, neighbour;
    double in, out, floor;
  };
  /// Over the states of a group. The ports are squared.
  struct Sums {
    double states = 0, rates = 0, input = 0, output = 0;
  };
  struct Flow {
    double in = 0, out = 0;
  };
  struct OwnGroup {
    int index;
    double logarithm = 0, step = 0;
  };

  template <class Doubles>
  void addToOwners(std::vector<Doubles>& values) const {
    auto* const own = reinterpret_cast<double*>(values.data());
    constexpr int width = sizeof(Doubles) / sizeof(double);
    halo_.addToOwners(own + static_cast<std::size_t>(width) * halo_.ownRows(), own, width);
  }

  /// A coupling below its floor exerts no force, and so is not shrunk without end.
  void addCouplings() {
    for (const OwnGroup& group : own_) flows_[group.index] = {};
    std::fill(flows_.begin() + halo_.ownRows(), flows_.end(), Flow());
    for (const Edge& edge : edges_) {
      const double ratio = scale_[edge.neighbour] / scale_[edge.group], in = edge.in * ratio,
                   out = edge.out / ratio;
      if (std::max(in, out) <= edge.floor) continue;
      flows_[edge.group].in += std::max(in, edge.floor);
      flows_[edge.group].out += std::max(out, edge.floor);
    }
    addToOwners(flows_);
  }

  Flow portsOf(int group) const {
    return {sums_[group].input / std::pow(scale_[group], 2),
            sums_[group].output * std::pow(scale_[group], 2)};
  }

  /// ||B||^2 and ||C||^2
  Flow allPorts() const {
    std::array<double, 2> total{};
    for (const OwnGroup& group : own_) {
      total[0] += portsOf(group.index).in;
      total[1] += portsOf(group.index).out;
    }
    sumInPlace(comm_, total.data(), total.size());
    return {total[0], total[1]};
  }

  /// Ports tie together what A leaves apart. An integrator has no rate of its own, and sees them as
  /// the Hamiltonian matrix does. B and C are measured in their first ratio, or all groups with
  /// ports could drift away from the others together.
  void addPorts() {
    const Flow first = firstPorts_, now = allPorts();
    if (!std::isnormal(first.in) || !std::isnormal(first.out)) return;
    const double shrinking =
        std::max(std::sqrt(now.in / first.in) * std::sqrt(now.out / first.out), mostPortShrinking);
    const double loop = actOnTheLoop_ ? shrinking * std::sqrt(first.in) * std::sqrt(first.out) : 0;
    for (const OwnGroup& group : own_) {
      const double rate = sums_[group.index].rates / sums_[group.index].states;
      const double weight = rate > 0 ? pull_ * rate : loop, floor = rate > 0 ? portFloor : 0;
      flows_[group.index].in +=
          weight * std::max(portsOf(group.index).in / first.in / shrinking, floor);
      flows_[group.index].out +=
          weight * std::max(portsOf(group.index).out / first.out / shrinking, floor);
    }
  }

  /// Returns the length of the longest step.
  double takeStep() {
    addCouplings();
    addPorts();
    double longest = 0;
    for (OwnGroup& group : own_) {
      const double imbalance = flows_[group.index].in / flows_[group.index].out;
      const double wanted = std::isnormal(imbalance) ? stepFraction * std::log(imbalance) : 0;
      group.step =
          wanted == 0 ? 0 : std::clamp(momentum * group.step + wanted, -longestStep, longestStep);
      group.logarithm = std::clamp(group.logarithm + group.step, -largestScale, largestScale);
      scale_[group.index] = std::exp(group.logarithm);
      longest = std::max({longest, std::abs(group.step), std::abs(wanted)});
    }
    halo_.fetch(scale_.data(), scale_.data() + halo_.ownRows());
    return maxOverRanks(comm_, longest);
  }

  const Comm& comm_;
  Halo halo_;
  bool actOnTheLoop_;
  double pull_;
  std::vector<int> groupOf_;
  std::vector<Edge> edges_;
  std::vector<OwnGroup> own_;
  std::vector<Sums> sums_;
  std::vector<Flow> flows_;
  std::vector<double> scale_;
  Flow firstPorts_;
};

/// Shrinks the couplings that are too large, if one of them is so by more than `worthwhile`.
void shrinkCouplings(const Couplings& couplings, const Ports& ports, double worthwhile,
                     std::vector<double>& t) {
  std::vector<double> misfit(couplings.states());
  bool isWorthIt = false;
  couplings.forEach(t, [&](const Coupling& coupling) {
    isWorthIt = isWorthIt || largerOf(coupling) > worthwhile * coupling.naturalSize;
    if (!coupling.isMixed && largerOf(coupling) > tolerableCoupling * coupling.naturalSize)
      misfit[coupling.state] = 1;
  });
  if (!onAnyRank(couplings.comm(), isWorthIt)) return;
  misfit = couplings.halo().extended(std::move(misfit));
  const std::vector<long long> groups =
      connectedGroups(couplings, t, [&](const Coupling& coupling) {
        return misfit[coupling.state] + misfit[coupling.neighbour] == 0 && !coupling.isMixed &&
               tiesStates(coupling);
      });
  GroupIteration(couplings, t, groups, ports, false).improve(t);
}

/// Gives each subsystem as much of B as of C. A missing B or C is replaced by the other one as it
/// was before any scaling, which keeps a subsystem near the weight that the user gave it.
void weighSubsystems(const Couplings& couplings, Ports ports, std::vector<double>& t) {
  if (!ports.hasInputs && !ports.hasOutputs) return;
  for (int i = 0; i < couplings.states(); ++i) {
    if (!ports.hasInputs) ports.input.push_back(ports.output[i] * t[i]);
    if (!ports.hasOutputs) ports.output.push_back(ports.input[i] / t[i]);
  }
  ports.hasInputs = ports.hasOutputs = true;
  GroupIteration(couplings, t, connectedGroups(couplings, t, tiesStates), ports, true).improve(t);
}

/// The largest value over the smallest, of the local rows whose mass scale is not 0.
double rangeOf(const Comm& comm, const std::vector<double>& values,
               const std::vector<double>& mass) {
  double low = std::numeric_limits<double>::max(), high = 0;
  for (std::size_t i = 0; i < mass.size(); ++i) {
    if (mass[i] == 0) continue;
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
  }
  return maxOverRanks(comm, high) / minOverRanks(comm, low);
}

}  // namespace

std::optional<Scales> osborneScales(const Comm& comm, const PencilRows& rows, const Ports& ports,
                                    ScalingWishes wishes) {
  const double order = sumOverRanks(comm, rows.rows());
  const Worthwhile worthwhile = wishes.always                ? ifAsked
                                : order <= largestSmallOrder ? ifSmall
                                                             : ifLarge;
  std::vector<double> mass = massScales(rows);
  if (!rows.symmetric ||
      (!wishes.keepSymmetry && (wishes.always || order <= largestSymmetricOrder))) {
    const Couplings couplings(comm, rows);
    std::vector<double> t(rows.rows() + couplings.halo().size(), 1);
    shrinkCouplings(couplings, ports, worthwhile.coupling, t);

    weighSubsystems(couplings, ports, t);

    if (rangeOf(comm, t, mass) > worthwhile.stateRange) {
      Scales scales;
      for (int i = 0; i < rows.rows(); ++i) {
        scales.equations.push_back(couplings.massScale(i) / nearestPowerOfTwo(t[i]));
        scales.states.push_back(couplings.massScale(i) * nearestPowerOfTwo(t[i]));
      }
      return scales;
    }
  }
  if (std::pow(rangeOf(comm, mass, mass), 2) <= worthwhile.massRange) return std::nullopt;
  std::replace(mass.begin(), mass.end(), 0.0, 1.0);
  return Scales{mass, mass};
}

}  // namespace RGADI::Details
