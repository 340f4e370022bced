#include <utility>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Scaling.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {
namespace {

/// What counts as rounding in a weight, relative to its norm.
constexpr double weightRounding = 1e-11;
/// A negative eigenvalue within this share is that of a weight typed from a printout. It counts,
/// but is worth no warning.
constexpr double printedDigits = 1e-4;
/// What is left of a difference below this many roundings of its terms has no digits.
constexpr double cancelledInRoundings = 20;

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

/// The factor of U weight U^T from the weight's eigenvalues, without those up to `rounding`.
SignedFactor weighted(const Block& U, const SymmetricEigen& parts, double rounding) {
  SignedFactor result;
  Matrix root(parts.vectors.rows(), parts.vectors.columns());
  for (int j = 0; j < root.columns(); ++j) {
    const double value = parts.values[j];
    if (-rounding <= value && value <= 0) continue;
    root.setBlock(0, static_cast<int>(result.signs.size()),
                  std::sqrt(std::abs(value)) * parts.vectors.columnRange(j, 1));
    result.signs.push_back(value > 0 ? 1 : -1);
  }
  result.U = U * root.columnRange(0, static_cast<int>(result.signs.size()));
  return result;
}

/// Of C^T Q C.
SignedFactor outputTerm(const Block& CTranspose, const Matrix& Q, Observer& observer) {
  if (Q.empty()) return SignedFactor::positive(CTranspose);
  // With outputs of one length, an eigenvalue that is rounding in Q is so in C^T Q C.
  const Matrix gram = transposeTimes(CTranspose, CTranspose);
  std::vector<double> lengths(Q.rows()), inverses(Q.rows());
  for (int j = 0; j < Q.rows(); ++j) {
    lengths[j] = std::isnormal(gram(j, j)) ? nearestPowerOfTwo(std::sqrt(gram(j, j))) : 1;
    inverses[j] = 1 / lengths[j];
  }
  const double longest = *std::max_element(lengths.begin(), lengths.end());
  for (double& length : lengths) length /= longest;
  SymmetricEigen parts =
      symmetricEigen(Q.scaledColumns(lengths).transposed().scaledColumns(lengths));
  const double least = parts.values.front(), largest = std::max(parts.values.back(), -least);
  if (least < -printedDigits * largest)
    observer.warn(text("Q is indefinite: it has the eigenvalue ",
                       symmetricEigen(Q, false).values.front(),
                       ". It is used as given, so X may be indefinite too."));
  parts.vectors = longest * parts.vectors.transposed().scaledColumns(inverses).transposed();
  return weighted(CTranspose, parts, weightRounding * largest);
}

/// The upper triangle U with R = U^T U.
Matrix rootOfR(const Matrix& R, bool withD) {
  const std::optional<Matrix> root = cholesky(R);
  bool definite = root.has_value();
  for (int i = 0; definite && i < R.rows(); ++i)
    definite = std::pow((*root)(i, i), 2) > 1e-15 * R(i, i);
  require(definite, withD ? "R + D^T Q D" : "R",
          " is not positive definite. Every input needs a positive weight.");
  return *root;
}

/// outputs - G G^T, in which much may cancel. `size` is that of the first term.
SignedFactor lessCrossTerm(const SignedFactor& outputs, const Block& G, double size) {
  SignedFactor both{sideBySide(outputs.U, G), outputs.signs};
  both.signs.resize(both.U.columns(), -1);
  const double rounding = cancelledInRoundings * G.storage().epsilon() * (size + squaredNorm2(G));
  const double norm = symmetricNorm2(both);
  if (norm <= rounding) return {};
  return diagonalize(both.U, triangularFactor({both.U}), Matrix::diagonal(both.signs),
                     rounding / norm);
}

class UnweightedInputs : public Link {
 public:
  explicit UnweightedInputs(const Matrix& inverseRoot) : toUser_(inverseRoot.transposed()) {}
  Block gain(const Block& G, bool /*dual*/) const override { return G * toUser_; }

 private:
  Matrix toUser_;
};

}  // namespace

// With R + D^T Q D = U^T U: B <- B U^-1 and K <- U K. The cross term gives the loop the feedback
// G = (S + C^T Q D) U^-1, and leaves the constant term C^T Q C - G G^T.
std::unique_ptr<Link> foldWeights(Model& model, const Context& context) {
  Operands& operands = model.operands;
  const Block CTranspose = operands.CTranspose;
  const int p = CTranspose.columns(), m = operands.B.columns();
  const char *outputs = "rows of C", *inputs = "columns of B";
  if (!operands.observability) std::swap(outputs, inputs);
  Matrix Q = std::exchange(operands.Q, {}), R = std::exchange(operands.R, {});
  if (!Q.empty()) Q = checkedWeight(Q, "Q", p, outputs);
  SignedFactor constant = outputTerm(CTranspose, Q, context.observer);
  std::unique_ptr<Link> link;

  if (operands.equation == Equation::Riccati) {
    const Matrix D = std::exchange(operands.D, {}), QD = Q.empty() || D.empty() ? D : Q * D;
    R = R.empty() ? Matrix::identity(m) : checkedWeight(R, "R", m, inputs);
    Block cross = std::exchange(operands.S, {});
    if (!D.empty()) {
      R += symmetricPart(transposeTimes(D, QD));
      cross = plusProduct(cross, CTranspose, QD);
    }
    const Matrix root = rootOfR(R, !D.empty()), inverse = inverseOfUpperTriangle(root);
    operands.B = operands.B * inverse;
    Block& K = operands.initialFeedbackTranspose;
    K = K * root.transposed();
    if (largestEntry(cross) > 0) {
      const Block G = operands.crossFeedback = cross * inverse;
      if (!K.empty()) addScaled(K, -1, G);
      operands.outputTerm = constant;
      constant = lessCrossTerm(constant, G, symmetricNorm2(constant));
    }
    link = std::make_unique<UnweightedInputs>(inverse);
  }
  operands.CTranspose = constant.part(1);
  operands.negativePart = constant.part(-1);
  return link;
}

}  // namespace RGADI::Details
