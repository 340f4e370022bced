#include "RGADI_ConstrainedSystem.hpp"
#include "RGADI_ConstraintSolver.hpp"
#include "RGADI_Projector.hpp"

namespace RGADI::Details {

namespace {

/// Scaling may round a constraint and its multiplier's column differently.
constexpr double sameEntry = 4e-16;

/// With P and Q the orthogonal projections onto the null spaces of A_12^T and A_21, A is P A_11 Q
/// and E is P E_11 Q. Each projection is a sparse solve, and most are of blocks that need none.
class IndexTwo final : public ConstrainedSystem {
 public:
  IndexTwo(std::shared_ptr<const System> whole, std::vector<char> algebraic, double size,
           Structure structure, const ShiftedOptions& options)
      : ConstrainedSystem(std::move(whole), algebraic),
        algebraic_(std::move(algebraic)),
        size_(size),
        structure_(std::move(structure)),
        options_(options) {
    const PencilRows& rows = *whole_->rows();
    bool alike = true;
    for (const int i : rowsWhere(algebraic_, true))
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
        alike = alike && std::abs(rows.a[k] - rows.transposedA()[k]) <= sameEntry * size;
    alike = !onAnyRank(comm(), !alike);
    onUnknowns_ = projector(false);
    onEquations_ = alike ? onUnknowns_ : projector(true);
    // With one subspace, a definite E_11 leaves A_21 E_11^-1 A_12 regular.
    if (!alike || !hasPositiveMasses()) massSaddlePoint();
  }

  Block applyA(const Block& x, bool transposed) const override {
    return projected(differential_->applyA(projected(x, transposed), transposed), !transposed);
  }
  Block applyE(const Block& x, bool transposed) const override {
    return projected(differential_->applyE(projected(x, transposed), transposed), !transposed);
  }

  long long count() const override { return whole_->order() - order(); }

  Block projected(const Block& x, bool onEquations) const override {
    return (onEquations ? onEquations_ : onUnknowns_)->projected(x);
  }

  const System* unconstrained() const override {
    return onEquations_ == onUnknowns_ ? differential_.get() : nullptr;
  }

  Block acrossComplements(const Block& x, bool transposed) const override {
    const Block missed = onAlgebraicRows(whole_->applyA(differentialRows_.extended(x), transposed));
    return differentialRows_.restricted(whole_->applyA(missed *= 1 / size_, transposed)) *=
           1 / size_;
  }

  void eliminate(Operands& operands) const override {
    require(!operands.usesB() || largestEntry(onAlgebraicRows(operands.B)) == 0,
            "E is singular, and the system has index 2, with its constraints in ",
            structure_.algebraicRows,
            ". B acts on them, so x depends on the derivative of u. Make u a state and its "
            "derivative the input, or lift the input into the other equations.");
    const Block B = differentialRows_.restricted(operands.B);
    Block CTranspose = differentialRows_.restricted(operands.CTranspose);
    if (const Block C2 = onAlgebraicRows(operands.CTranspose); largestEntry(C2) > 0) {
      // With E_11^T y in the range of A_21^T and A_12^T y = C_2^T, C_2 x_2 = -y^T (A_11 x_1 + B u).
      const Block y = differentialRows_.restricted(massSaddlePoint().solve(C2, true)) *= -1;
      addScaled(CTranspose, 1, differential_->applyA(y, true));
      operands.addFeedthrough(y, B);
    }
    operands.B = projected(B, true);
    operands.CTranspose = projected(CTranspose, false);
    for (Block* operand : {&operands.initialFeedbackTranspose, &operands.S})
      *operand = projected(differentialRows_.restricted(*operand), false);
  }

 private:
  /// x with zeros in the differential rows.
  Block onAlgebraicRows(const Block& x) const {
    return scaledRows(x, asColumn({algebraic_.begin(), algebraic_.end()}, whole_->shape()));
  }

  std::shared_ptr<Projector> projector(bool onEquations) const {
    auto solver = std::make_shared<Projector>(*whole_, algebraic_, onEquations, size_,
                                              differentialRows_, options_);
    require(solver->isRegular(),
            structure_.refusal(onEquations ? "The columns of their multipliers are not independent."
                                           : "They are constraints that are not independent."));
    return solver;
  }

  /// Of [E_11, A_12; A_21, 0], which is regular at index 2.
  ConstraintSolver& massSaddlePoint() const {
    if (massSaddlePoint_) return *massSaddlePoint_;
    PencilRows saddle = *whole_->rows();
    const std::vector<char> coupling = couplingEntries(comm(), saddle, algebraic_);
    for (std::size_t k = 0; k < coupling.size(); ++k) {
      if (coupling[k] != 0) continue;
      saddle.a[k] = saddle.e[k];
      if (!saddle.symmetric) saddle.aTransposed[k] = saddle.eTransposed[k];
    }
    auto solver = std::make_unique<ConstraintSolver>(*whole_, std::move(saddle), options_);
    require(solver->isRegular(),
            structure_.refusal("They are constraints whose first derivative does not give their "
                               "multipliers, so the index is above 2."));
    massSaddlePoint_ = std::move(solver);
    return *massSaddlePoint_;
  }

  bool hasPositiveMasses() const {
    const PencilRows& rows = *differential_->rows();
    bool positive = true;
    for (int i = 0; i < rows.rows(); ++i) positive = positive && rows.e[rows.diagonal(i)] > 0;
    return !onAnyRank(comm(), !positive);
  }

  std::vector<char> algebraic_;
  double size_;
  Structure structure_;
  ShiftedOptions options_;

  std::shared_ptr<Projector> onUnknowns_, onEquations_;
  mutable std::unique_ptr<ConstraintSolver> massSaddlePoint_;
};

}  // namespace

std::shared_ptr<const ConstrainedSystem> makeIndexTwo(std::shared_ptr<const System> whole,
                                                      const std::vector<char>& algebraic,
                                                      double size, const Structure& structure,
                                                      const ShiftedOptions& options) {
  return std::make_shared<IndexTwo>(std::move(whole), algebraic, size, structure, options);
}

}  // namespace RGADI::Details
