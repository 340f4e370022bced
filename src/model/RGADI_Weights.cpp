#include <utility>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {
namespace {

/// What counts as rounding in a weight, relative to its norm.
constexpr double weightRounding = 1e-11;

Matrix checkedWeight(const Matrix& weight, const char* name, int order, const char* origin) {
  require(weight.rows() == order && weight.columns() == order, name, " is ", weight.rows(), " by ",
          weight.columns(), ", but it must be ", order, " by ", order, " to fit the ", origin, ".");
  require(isFinite(weight), name, " has an entry that is NaN or infinite. Correct it.");
  const double asymmetry = frobeniusNorm(weight - weight.transposed());
  require(asymmetry <= 10 * weightRounding * frobeniusNorm(weight), name,
          " is not symmetric: it differs from its transpose by ", asymmetry,
          ". Give its symmetric part if that is what is meant.");
  return symmetricPart(weight);
}

/// F with Q = F F^T.
Matrix rootOfQ(const Matrix& Q, int outputs) {
  SymmetricEigen parts = symmetricEigen(checkedWeight(Q, "Q", outputs, "rows of C"));
  require(parts.values.front() >= -weightRounding * parts.values.back(),
          "Q is not positive semi-definite: it has the eigenvalue ", parts.values.front(),
          ". Give a weight without negative eigenvalues.");
  for (double& value : parts.values) value = std::sqrt(std::max(value, 0.0));
  return parts.vectors.scaledColumns(parts.values);
}

/// The upper triangle U with R = U^T U.
Matrix rootOfR(const Matrix& R, int inputs) {
  if (R.empty()) return Matrix::identity(inputs);
  const Matrix symmetric = checkedWeight(R, "R", inputs, "columns of B");
  const std::optional<Matrix> root = cholesky(symmetric);
  bool definite = root.has_value();
  for (int i = 0; definite && i < inputs; ++i)
    definite = std::pow((*root)(i, i), 2) > 1e-15 * symmetric(i, i);
  require(definite, "R is not positive definite. Every input needs a positive weight.");
  return *root;
}

class UnweightedInputs : public WayBack {
 public:
  explicit UnweightedInputs(const Matrix& inverseRoot) : toUser_(inverseRoot.transposed()) {}
  Block feedback(const Block& G) const override { return G * toUser_; }

 private:
  Matrix toUser_;
};

}  // namespace

// With Q = F F^T and R = U^T U: C <- F^T C, B <- B U^-1 and K <- U K.
std::unique_ptr<WayBack> foldWeights(Model& model, const Context& /*context*/) {
  Operands& operands = model.operands;
  const Matrix Q = std::exchange(operands.Q, {}), R = std::exchange(operands.R, {});
  if (operands.observability && !Q.empty())
    operands.CTranspose = operands.CTranspose * rootOfQ(Q, operands.CTranspose.columns());
  if (operands.equation != Equation::Riccati) return nullptr;
  const Matrix root = rootOfR(R, operands.B.columns()), inverse = inverseOfUpperTriangle(root);
  operands.B = operands.B * inverse;
  operands.initialFeedbackTranspose = operands.initialFeedbackTranspose * root.transposed();
  return std::make_unique<UnweightedInputs>(inverse);
}

}  // namespace RGADI::Details
