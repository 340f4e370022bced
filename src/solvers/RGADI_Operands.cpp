#include "RGADI_Operands.hpp"

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_TallQr.hpp"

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

double powerOfTwoNear(double value) { return std::ldexp(1.0, std::ilogb(value)); }

/// Zero and repeated rows of C would only cost solves.
Block withoutDependentColumns(const Block& W) {
  const Svd parts = svd(triangularFactor({W}));
  const int rank = parts.rank(1e-11);
  return rank == W.columns() ? W : W * parts.V.columnRange(0, rank);
}

}  // namespace

void requireFinite(const Block& x, const char* name) {
  require(std::isfinite(largestEntry(x)), name,
          " has an entry that is NaN or infinite, or lacks a row that A has. Correct it.");
}

std::string Operands::formula(bool hasMass) const {
  const char* a = negated ? "F" : "A";
  if (equation == Equation::LinearSystem) return text(negated ? "-" : "", a, " X = B");
  const char *e = hasMass ? "E " : "", *eT = hasMass ? "E^T " : "";
  const std::string linear = observability ? text(a, "^T X ", e, "+ ", eT, "X ", a)
                                           : text(a, " X ", eT, "+ ", e, "X ", a, "^T");
  const char* constant = !observability ? "B B^T" : Q.empty() ? "C^T C" : "C^T Q C";
  const std::string quadratic = equation == Equation::Riccati
                                    ? text(negated ? " + " : " - ", eT, "X B ",
                                           R.empty() ? "" : "R^-1 ", "B^T X", hasMass ? " E" : "")
                                    : "";
  return negated ? text(linear, quadratic, " = ", constant)
                 : text(linear, quadratic, " + ", constant, " = 0");
}

StandardForm::StandardForm(const Operands& operands) : transposed_(operands.observability) {
  const Block& constant = transposed_ ? operands.CTranspose : operands.B;
  require(!constant.empty(), "The equation ", operands.formula(false), " needs ",
          transposed_ ? "C" : "B", ", which was not given.");
  requireFinite(constant, transposed_ ? "C" : "B");
  W_ = transposed_ && !operands.Q.empty() ? constant * rootOfQ(operands.Q, constant.columns())
                                          : constant.copy();
  if (const double largest = largestEntry(W_); largest > 0) {
    require(std::isnormal(largest),
            "The constant term is beyond the range of a double. Rescale it.");
    scale_ = powerOfTwoNear(largest);
    W_ *= 1 / scale_;
    const double rest = powerOfTwoNear(norm2(W_));
    W_ = withoutDependentColumns(W_ *= 1 / rest);
    scale_ *= rest;
  } else {
    W_ = {};
  }
  if (operands.equation != Equation::Riccati) return;

  require(!operands.B.empty(), "A Riccati equation needs B, which was not given.");
  requireFinite(operands.B, "B");
  const Matrix root = rootOfR(operands.R, operands.B.columns());
  inverseRootOfR_ = inverseOfUpperTriangle(root);
  B_ = operands.B * (scale_ * inverseRootOfR_);
  const Block& K = operands.initialFeedbackTranspose;
  if (K.empty()) return;
  require(K.columns() == B_.columns(), "The initial feedback has ", K.columns(),
          " rows, but B has ", B_.columns(), " columns. It needs one row for each input.");
  requireFinite(K, "The initial feedback");
  if (largestEntry(K) > 0) initialFeedback_ = K * ((1 / scale_) * root.transposed());
}

MatrixEquation StandardForm::equation(ShiftedSolves& solves) const {
  require(
      !transposed_ || solves.system().canTranspose(),
      "This equation needs products with A^T and E^T. Give the operators a transposed apply, or "
      "call Problem::setSymmetric if they are symmetric.");
  return {Pencil(solves, transposed_), W_, B_, W_.empty() ? 1 : squaredNorm2(W_)};
}

void StandardForm::restore(Solution& solution) const {
  // A copy lets go of the columns that were cut, and of the left factor if that is the same block.
  const Block Z = solution.X.U.create(solution.X.U.columns());
  Z.assign(solution.X.U, scale_);
  solution.X.U = Z;
  solution.left *= scale_;
  solution.right *= scale_;
  solution.G = solution.G * (scale_ * inverseRootOfR_.transposed());
}

}  // namespace RGADI::Details
