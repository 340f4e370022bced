#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_TallQr.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {
namespace {

/// A direction of W below this share of the first adds 1e-22 to the relative residual.
constexpr double dependentColumn = 1e-11;

double powerOfTwoNear(double value) { return std::ldexp(1.0, std::ilogb(value)); }

/// Zero and repeated rows of C would only cost solves.
Block withoutDependentColumns(const Block& W) {
  const Svd parts = svd(triangularFactor({W}));
  const int rank = parts.rank(dependentColumn);
  return rank == W.columns() ? W : W * parts.V.columnRange(0, rank);
}

class Unscaled : public Link {
 public:
  explicit Unscaled(double scale) : scale_(scale) {}

  Block factor(const Block& Z) const override { return Z.copy(scale_); }
  Block ownFactor(const Block& Z, bool /*dual*/) const override { return Z *= scale_; }

 private:
  double scale_;
};

}  // namespace

// W = C^T gets a norm near 1 from a power of two, so that the units of C change neither the steps
// nor the digits of the result. A C or K that is zero becomes absent.
std::unique_ptr<Link> scaleConstantTerm(Model& model, const Context& /*context*/) {
  Operands& operands = model.operands;
  Block &W = operands.CTranspose, &V = operands.negativePart,
        &K = operands.initialFeedbackTranspose;
  for (Block* block : {&W, &V, &K})
    if (largestEntry(*block) == 0) *block = {};
  const double largest = std::max(largestEntry(W), largestEntry(V));
  if (largest == 0) return nullptr;
  require(std::isnormal(largest), "The constant term is beyond the range of a double. Rescale it.");
  const double first = powerOfTwoNear(largest);
  const double scale =
      first * powerOfTwoNear(std::max(norm2(W.copy(1 / first)), norm2(V.copy(1 / first))));
  for (Block* block : {&W, &V, &K, &operands.crossFeedback, &operands.outputTerm.U})
    *block = block->copy(1 / scale);
  // What is negligible after balancing need not be so to the user.
  if (operands.stateScale.empty() && !W.empty()) W = withoutDependentColumns(W);
  operands.B = operands.B.copy(scale);
  return std::make_unique<Unscaled>(scale);
}

}  // namespace RGADI::Details
