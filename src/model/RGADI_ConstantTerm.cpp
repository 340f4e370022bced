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

class Unscaled : public WayBack {
 public:
  explicit Unscaled(double scale) : scale_(scale) {}

  Block factor(const Block& Z) const override { return Z.copy(scale_); }
  Block ownFactor(const Block& Z, bool /*dual*/) const override { return Z *= scale_; }
  Block feedback(const Block& G) const override { return G.copy(scale_); }

 private:
  double scale_;
};

}  // namespace

// W = C^T gets a norm near 1 from a power of two, so that the units of C change neither the steps
// nor the digits of the result. A C or K that is zero becomes absent.
std::unique_ptr<WayBack> scaleConstantTerm(Model& model, const Context& /*context*/) {
  Block &W = model.operands.CTranspose, &K = model.operands.initialFeedbackTranspose;
  if (largestEntry(K) == 0) K = {};
  const double largest = largestEntry(W);
  if (largest == 0) {
    W = {};
    return nullptr;
  }
  require(std::isnormal(largest), "The constant term is beyond the range of a double. Rescale it.");
  W = W.copy(1 / powerOfTwoNear(largest));
  const double rest = powerOfTwoNear(norm2(W)), scale = powerOfTwoNear(largest) * rest;
  W *= 1 / rest;
  // What is negligible after balancing need not be so to the user.
  if (model.operands.stateScale.empty()) W = withoutDependentColumns(W);
  model.operands.B = model.operands.B.copy(scale);
  K = K.copy(1 / scale);
  return std::make_unique<Unscaled>(scale);
}

}  // namespace RGADI::Details
