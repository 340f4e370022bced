#include "RGADI_BackendFactories.hpp"
#include "RGADI_BelosSolver.hpp"
#include "RGADI_Decompositions.hpp"
#include "RGADI_Multigrid.hpp"
#include "RGADI_TpetraRows.hpp"

#include <map>

namespace RGADI::Details {

namespace {

using InDouble = Types<double>;

Teuchos::RCP<InDouble::MultiVector> zeroVector(const Teuchos::RCP<const InDouble::Map>& map) {
  auto vector = Teuchos::rcp(new InDouble::MultiVector(map, 1, false));
  preferHugePages(vector->getLocalViewHost(Tpetra::Access::OverwriteAll).data(),
                  sizeof(double) * localSize(*map));
  vector->putScalar(0);
  return vector;
}

/// A map between panels, each of which Belos sees as one long vector.
class PanelOperator : public InDouble::Operator {
 public:
  using Function = std::function<void(const double* x, double* y)>;

  PanelOperator(const Teuchos::RCP<const InDouble::Map>& map, Function function)
      : map_(map), function_(std::move(function)) {}

  Teuchos::RCP<const InDouble::Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const InDouble::Map> getRangeMap() const override { return map_; }

  // Belos asks for y = operator x alone, and never in place.
  void apply(const InDouble::MultiVector& x, InDouble::MultiVector& y, Teuchos::ETransp /*mode*/,
             double /*alpha*/, double /*beta*/) const override {
    const auto from = x.getVector(0)->getLocalViewHost(Tpetra::Access::ReadOnly);
    const auto to = y.getVectorNonConst(0)->getLocalViewHost(Tpetra::Access::ReadWrite);
    function_(from.data(), to.data());
  }

 private:
  Teuchos::RCP<const InDouble::Map> map_;
  Function function_;
};

/// Where the columns of a block stand in the rows of a panel.
struct PanelShape {
  int width, parts;

  /// panel(:, j, part) = factor x(:, j)
  void pack(const Block& x, int part, double factor, double* panel) const {
    const HostRows<const double> from = x.storage().read();
    forEachEntry(x, part, [&](int i, int j, std::size_t place) {
      panel[place] = factor * from.column(j)[i];
    });
  }

  void unpack(const double* panel, int part, double factor, const Block& x) const {
    const HostRows<double> to = x.storage().overwrite();
    forEachEntry(x, part,
                 [&](int i, int j, std::size_t place) { to.column(j)[i] = factor * panel[place]; });
  }

  template <class Visit>
  void forEachEntry(const Block& x, int part, const Visit& visit) const {
    const int columns = x.columns();
    forEachRowRange(x.layout().localRows, [&](RowRange range) {
      for (int j = 0; j < columns; ++j)
        for (int i = range.first; i < range.first + range.count; ++i)
          visit(i, j, (static_cast<std::size_t>(i) * width + j) * parts + part);
    });
  }
};

/// Belos with RGADI's multigrid. The columns of a panel share their Krylov polynomial, their passes
/// over the matrices, and their messages.
class MultigridBackend : public Backend {
 public:
  MultigridBackend(const System& system, const ShiftedOptions& options, KrylovPlanner planner)
      : system_(system),
        planner_(std::move(planner)),
        belos_(options.belos),
        costs_(planner_.costs()),
        multigrid_(system.comm(), *system.rows()) {}

  std::string name() const override {
    const char* smoother = system_.isSymmetric() ? "Gauss-Seidel" : "DILU";
    return text("Belos ", planner_.plan(1).method, " with ",
                multigrid_.levels() > 1 ? "multigrid" : smoother);
  }
  BackendCosts costs() const override { return costs_; }
  bool isDirect() const override { return false; }
  bool solvesColumnsTogether() const override { return true; }
  void freeWorkspace() override { multigrid_.freeCycles(); }
  long long iterations() const override { return iterations_; }
  std::unique_ptr<ShiftedInverse> invert(Complex shift) override {
    return std::make_unique<Inverse>(*this, shift);
  }

  std::function<Block(const Block&)> definitePreconditioner() override {
    Cycle& cycle = multigrid_.cycleFor(0, false);
    if (!cycle.sumOfLevelsIsDefinite(system_.comm())) return nullptr;
    return [&cycle](const Block& r) {
      Block z = r.create(1);
      cycle.addLevels(r.storage().read().data, z.storage().overwrite().data);
      return z;
    };
  }

 private:
  class Inverse : public ShiftedInverse {
   public:
    Inverse(MultigridBackend& backend, Complex shift) : backend_(backend), shift_(shift) {}
    void prepare(bool transposed) override { backend_.multigrid_.cycleFor(shift_, transposed); }
    Block solve(const Block& b, bool transposed, double tolerance) override {
      return backend_.solve(shift_, transposed, b, tolerance);
    }

   private:
    MultigridBackend& backend_;
    Complex shift_;
  };

  /// Solves for b V, whose columns are orthogonal and ever shorter, and leaves out those that zero
  /// solves.
  Block solve(Complex shift, bool transposed, const Block& b, double tolerance) {
    const int p = b.columns(), parts = isComplex(shift) ? 2 : 1;
    const Matrix gram = transposeTimes(b, b);
    if (!isFinite(gram)) throw Breakdown("its right-hand side is not finite");
    double longest = 0;
    for (int j = 0; j < p; ++j) longest = std::max(longest, std::sqrt(gram(j, j)));
    const Svd directions = svd(gram);
    // A Gram matrix does not resolve lengths below the root of its rounding.
    const double negligible =
        std::pow(tolerance * longest, 2) - p * b.storage().epsilon() * directions.values.front();
    const int kept = std::max<int>(
        1, static_cast<int>(std::count_if(directions.values.begin(), directions.values.end(),
                                          [&](double value) { return value > negligible; })));
    const Matrix V = directions.V.columnRange(0, kept);
    const bool rotates = kept < p || p > widestPanel;
    const Block right = rotates ? b * V : b;
    Block x = b.create(parts * kept);
    for (int first = 0; first < kept; first += widestPanel) {
      const int count = std::min(widestPanel, kept - first);
      solvePanel(shift, transposed, right.view(first, count), longest > 0 ? longest : 1, tolerance,
                 {x.view(first, count), x.view(kept + first, (parts - 1) * count)});
    }
    if (!rotates) return x;
    return x * (parts == 1 ? V : realForm(V, 0 * V)).transposed();
  }

  /// x is the real and the imaginary part. Each column's residual is to be about tolerance * unit.
  void solvePanel(Complex shift, bool transposed, const Block& b, double unit, double tolerance,
                  const std::array<Block, 2>& x) {
    const int count = b.columns();
    const PanelShape shape{count > widestPanel / 2 ? widestPanel : count, isComplex(shift) ? 2 : 1};
    const auto map = mapFor(shape);
    const auto right = zeroVector(map), solution = zeroVector(map);
    shape.pack(b, 0, 1 / unit, right->getLocalViewHost(Tpetra::Access::ReadWrite).data());

    Cycle& cycle = multigrid_.cycleFor(shift, transposed);
    const PanelOperator matrix(map, [&](const double* v, double* y) {
      if (system_.isMatrixFree()) return multiplyWithoutEntries(shift, transposed, shape, v, y);
      cycle.multiply(v, y, shape.width);
    });
    const PanelOperator preconditioner(
        map, [&](const double* r, double* z) { cycle.precondition(r, z, shape.width); });
    const long long steps = belos_.solve(planner_.plan(shift), Teuchos::rcpFromRef(matrix),
                                         Teuchos::rcpFromRef(preconditioner), right, solution,
                                         std::sqrt(count) * tolerance);
    iterations_ += steps * count;
    const auto found = solution->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (int part = 0; part < shape.parts; ++part) shape.unpack(found.data(), part, -unit, x[part]);
  }

  void multiplyWithoutEntries(Complex shift, bool transposed, const PanelShape& shape,
                              const double* x, double* y) const {
    const Block v = system_.shape().create(shape.parts * shape.width);
    for (int part = 0; part < shape.parts; ++part)
      shape.unpack(x, part, 1, v.view(part * shape.width, shape.width));
    const Block image =
        shiftedResidual({}, system_.applyA(v, transposed), system_.applyE(v, transposed), shift);
    for (int part = 0; part < shape.parts; ++part)
      shape.pack(image.view(part * shape.width, shape.width), part, 1, y);
  }

  Teuchos::RCP<const InDouble::Map> mapFor(const PanelShape& shape) {
    const std::size_t doubles = static_cast<std::size_t>(shape.width) * shape.parts;
    auto& map = maps_[doubles];
    if (map.is_null())
      map = contiguousMap<InDouble>(Teuchos::rcpFromRef(system_.comm()),
                                    doubles * system_.rows()->rows());
    return map;
  }

  const System& system_;
  KrylovPlanner planner_;
  BelosSolver<InDouble> belos_;
  BackendCosts costs_;
  Multigrid multigrid_;
  std::map<std::size_t, Teuchos::RCP<const InDouble::Map>> maps_;
  long long iterations_ = 0;
};

}  // namespace

std::unique_ptr<Backend> makeMultigridBackend(const System& system, const ShiftedOptions& options,
                                              const KrylovPlanner& planner) {
  return std::make_unique<MultigridBackend>(system, options, planner);
}

}  // namespace RGADI::Details
