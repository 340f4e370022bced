#include "RGADI_ConstrainedSystem.hpp"
#include "RGADI_ConstraintSolver.hpp"

namespace RGADI::Details {

namespace {

/// A = A_11 - A_12 A_22^-1 A_21 and E = E_11.
class IndexOne final : public ConstrainedSystem {
 public:
  IndexOne(std::shared_ptr<const System> whole, const std::vector<char>& algebraic,
           const Structure& structure, const ShiftedOptions& options)
      : ConstrainedSystem(std::move(whole), algebraic),
        solver_(*whole_, principalPart(comm(), *whole_->rows(), rowsWhere(algebraic, true)),
                options),
        algebraicRows_(rowsWhere(algebraic, true), whole_->shape(), solver_.shape()) {
    require(solver_.isRegular(),
            structure.refusal("Their block of A is singular to working precision, but not zero."));
  }

  Block applyA(const Block& x, bool transposed) const override {
    return folded(whole_->applyA(differentialRows_.extended(x), transposed), transposed);
  }
  Block applyE(const Block& x, bool transposed) const override {
    return differential_->applyE(x, transposed);
  }

  void eliminate(Operands& operands) const override {
    operands.addFeedthrough(operands.CTranspose, algebraicUnknowns(operands.B, false));
    operands.B = folded(operands.B, false);
    for (Block* output : {&operands.CTranspose, &operands.initialFeedbackTranspose})
      *output = folded(*output, true);
    operands.S = differentialRows_.restricted(operands.S);
  }

 private:
  /// [0; -A_22^-1 b_2]
  Block algebraicUnknowns(const Block& b, bool transposed) const {
    if (b.empty()) return {};
    return algebraicRows_.extended(solver_.solve(algebraicRows_.restricted(b), transposed) *= -1);
  }

  /// b_1 - A_12 A_22^-1 b_2
  Block folded(const Block& b, bool transposed) const {
    if (b.empty()) return {};
    const Block sum = whole_->applyA(algebraicUnknowns(b, transposed), transposed);
    addScaled(sum, 1, b);
    return differentialRows_.restricted(sum);
  }

  mutable ConstraintSolver solver_;
  RowSubset algebraicRows_;
};

}  // namespace

std::shared_ptr<const ConstrainedSystem> makeIndexOne(std::shared_ptr<const System> whole,
                                                      const std::vector<char>& algebraic,
                                                      const Structure& structure,
                                                      const ShiftedOptions& options) {
  return std::make_shared<IndexOne>(std::move(whole), algebraic, structure, options);
}

}  // namespace RGADI::Details
