#include "RGADI_Multigrid.hpp"

#include "RGADI_Hierarchy.hpp"
#include "RGADI_Pages.hpp"
#include "RGADI_Smoother.hpp"

namespace RGADI::Details {

namespace {

/// A few rows may have a source term that outweighs their diffusion. In a second-order system in
/// first-order form, half the diagonal is zero.
constexpr double leastNegativeShare = 0.9;

template <class Scalar>
class VCycle : public Cycle {
 public:
  explicit VCycle(const Hierarchy& hierarchy)
      : hierarchy_(hierarchy), right_(hierarchy.levels().size()), solution_(right_.size()) {
    for (const Hierarchy::Level& level : hierarchy.levels()) smoothers_.emplace_back(level.pattern);
  }

  void setShift(Scalar shift, bool transposed) {
    if (current_ == std::pair(shift, transposed)) return;
    current_.reset();
    exact_.reset();
    depth_ = hierarchy_.depthFor(std::abs(shift));
    for (std::size_t l = 0; l < depth_; ++l) {
      const Hierarchy::Level& level = hierarchy_.levels()[l];
      if (level.exact) {
        exact_.emplace(*level.exact, level.pattern.rows.rows(), shift, transposed);
      } else {
        smoothers_[l].setShift(shift, transposed);
      }
    }
    if (const auto& slivers = hierarchy_.slivers())
      slivers_.emplace(*slivers, finest(), shift, transposed);
    current_ = {shift, transposed};
  }

  void multiply(const double* x, double* y, int width) override {
    smoothers_.front().multiply(scalars(x), scalars(y), width);
  }

  void precondition(const double* b, double* x, int width) override {
    if (!slivers_) return descend(0, scalars(b), scalars(x), width);
    // Only CG needs the symmetric form.
    const bool symmetric = finest().rows.symmetric && doublesIn<Scalar> == 1;
    descend(0, symmetric ? slivers_->before(scalars(b), width) : scalars(b), scalars(x), width);
    slivers_->after(scalars(b), scalars(x), width);
  }

  void addLevels(const double* b, double* x) override {
    addFrom(0, b, x);
    if (slivers_) slivers_->addSolution(scalars(b), scalars(x), 1);
  }

  bool sumOfLevelsIsDefinite(const Comm& comm) const override {
    const bool smoothers =
        std::all_of(smoothers_.begin(), smoothers_.begin() + (depth_ - (exact_ ? 1 : 0)),
                    [](const Smoother<Scalar>& smoother) { return smoother.hasPositivePivots(); });
    return !onAnyRank(comm, !smoothers) && (!exact_ || exact_->isPositiveDefinite()) &&
           (!slivers_ || slivers_->isPositiveDefinite());
  }

 private:
  static const Scalar* scalars(const double* x) { return reinterpret_cast<const Scalar*>(x); }
  static Scalar* scalars(double* x) { return reinterpret_cast<Scalar*>(x); }
  const SplitPattern& finest() const { return hierarchy_.levels().front().pattern; }

  void addFrom(std::size_t l, const double* b, double* x) {
    if (l + 1 == depth_) return descend(l, scalars(b), scalars(x), 1);
    smoothers_[l].smoothFromZero(scalars(b), scalars(x), 1);
    const Transfer& transfer = *hierarchy_.levels()[l].transfer;
    transfer.restrict(b, right_[l], 1, false);
    solution_[l].resize(right_[l].size());
    addFrom(l + 1, right_[l].data(), solution_[l].data());
    transfer.prolong(solution_[l], x, 1, false);
  }

  void descend(std::size_t l, const Scalar* b, Scalar* x, int width) {
    const bool last = l + 1 == depth_;
    if (last && exact_) return exact_->solve(b, x, width);
    Smoother<Scalar>& smoother = smoothers_[l];
    smoother.smoothFromZero(b, x, width);
    if (last) return;

    const Transfer& transfer = *hierarchy_.levels()[l].transfer;
    const int doubles = doublesIn<Scalar> * width;
    transfer.restrict(reinterpret_cast<const double*>(smoother.residual(x, width)), right_[l],
                      doubles, current_->second);
    solution_[l].resize(right_[l].size());
    descend(l + 1, scalars(right_[l].data()), scalars(solution_[l].data()), width);
    transfer.prolong(solution_[l], reinterpret_cast<double*>(x), doubles, current_->second);
    smoother.smooth(b, x, width);
  }

  const Hierarchy& hierarchy_;
  std::vector<Smoother<Scalar>> smoothers_;
  /// Of the level below each.
  std::vector<std::vector<double>> right_, solution_;
  std::optional<std::pair<Scalar, bool>> current_;
  std::size_t depth_ = 1;
  std::optional<ExactSolve<Scalar>> exact_;
  std::optional<SliverRelaxation<Scalar>> slivers_;
};

template <class Scalar>
Cycle& shifted(std::optional<VCycle<Scalar>>& cycle, const Hierarchy& hierarchy, Scalar shift,
               bool transposed) {
  if (!cycle) cycle.emplace(hierarchy);
  cycle->setShift(shift, transposed);
  return *cycle;
}

}  // namespace

bool suitsMultigrid(const Comm& comm, const PencilRows& rows) {
  double negative = 0;
  bool positiveMass = true;
  for (int i = 0; i < rows.rows(); ++i) {
    const std::size_t k = rows.diagonal(i);
    if (rows.a[k] < 0) ++negative;
    positiveMass = positiveMass && rows.e[k] > 0;
  }
  return !onAnyRank(comm, !positiveMass) &&
         sumOverRanks(comm, negative - leastNegativeShare * rows.rows()) >= 0;
}

struct Multigrid::Parts {
  Parts(const Comm& comm, const PencilRows& rows) : hierarchy(comm, rows) {}

  Hierarchy hierarchy;
  std::optional<VCycle<double>> real;
  std::optional<VCycle<Complex>> complex;
};

Multigrid::Multigrid(const Comm& comm, const PencilRows& rows)
    : parts_(std::make_unique<Parts>(comm, rows)) {
  returnFreeMemory();
}

Multigrid::~Multigrid() = default;

int Multigrid::levels() const { return static_cast<int>(parts_->hierarchy.levels().size()); }

void Multigrid::freeCycles() {
  parts_->real.reset();
  parts_->complex.reset();
  returnFreeMemory();
}

Cycle& Multigrid::cycleFor(Complex shift, bool transposed) {
  return shift.imag() == 0 ? shifted(parts_->real, parts_->hierarchy, shift.real(), transposed)
                           : shifted(parts_->complex, parts_->hierarchy, shift, transposed);
}

}  // namespace RGADI::Details
