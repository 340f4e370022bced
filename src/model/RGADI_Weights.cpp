#include <utility>

#include "RGADI_CompletedSquare.hpp"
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

/// The error of a difference that has digits left, in machine epsilons of its terms.
constexpr double differenceInEpsilons = 2;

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

/// C^T Q C for any Q, from the eigenvalues of Q. The outputs are scaled to one length first, so
/// that an eigenvalue that is a rounding error of Q is also one of C^T Q C.
class WeightedOutputs {
 public:
  explicit WeightedOutputs(const Block& CTranspose) : CTranspose_(CTranspose) {
    for (int j = 0; j < CTranspose.columns(); ++j) {
      const double square = dot(CTranspose.view(j, 1), CTranspose.view(j, 1));
      lengths_.push_back(std::isnormal(square) ? nearestPowerOfTwo(std::sqrt(square)) : 1);
    }
    const double longest = *std::max_element(lengths_.begin(), lengths_.end());
    for (double& length : lengths_) length /= longest;
  }

  SymmetricEigen eigenvaluesOf(const Matrix& Q) const {
    return symmetricEigen(Q.scaledColumns(lengths_).transposed().scaledColumns(lengths_));
  }

  /// Without the eigenvalues from `lowest` to `highest`.
  SignedFactor term(const SymmetricEigen& parts, double lowest, double highest) const {
    SignedFactor result;
    Matrix root(parts.vectors.rows(), parts.vectors.columns());
    for (int j = 0; j < root.columns(); ++j) {
      const double value = parts.values[j];
      if (lowest <= value && value <= highest) continue;
      for (int i = 0; i < root.rows(); ++i)
        root(i, static_cast<int>(result.signs.size())) =
            std::sqrt(std::abs(value)) * parts.vectors(i, j) / lengths_[i];
      result.signs.push_back(value > 0 ? 1 : -1);
    }
    result.U = CTranspose_ * root.columnRange(0, static_cast<int>(result.signs.size()));
    return result;
  }

 private:
  Block CTranspose_;
  std::vector<double> lengths_;
};

double largestMagnitude(const SymmetricEigen& parts) {
  return std::max(parts.values.back(), -parts.values.front());
}

/// C^T Q C
SignedFactor outputTerm(const Block& CTranspose, const Matrix& Q, Observer& observer) {
  if (Q.empty()) return SignedFactor::positive(CTranspose);
  const WeightedOutputs outputs(CTranspose);
  const SymmetricEigen parts = outputs.eigenvaluesOf(Q);
  if (parts.values.front() < -printedDigits * largestMagnitude(parts))
    observer.warn(text("Q is indefinite: it has the eigenvalue ",
                       symmetricEigen(Q, false).values.front(),
                       ". It is used as given, so X may be indefinite too."));
  return outputs.term(parts, -weightRounding * largestMagnitude(parts), 0);
}

/// C^T rest C, for the part of Q that a feedthrough leaves.
SignedFactor restOfOutputTerm(const Block& CTranspose, const Matrix& Q, const Matrix& rest) {
  const WeightedOutputs outputs(CTranspose);
  const double noise = cancelledInRoundings * CTranspose.storage().epsilon() *
                       (Q.empty() ? 1 : largestMagnitude(outputs.eigenvaluesOf(Q)));
  const SymmetricEigen parts = outputs.eigenvaluesOf(rest);
  return outputs.term(parts, -std::max(noise, weightRounding * largestMagnitude(parts)), noise);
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
  explicit UnweightedInputs(Matrix toUser) : toUser_(std::move(toUser)) {}
  Block gain(const Block& G, bool /*dual*/) const override { return G * toUser_; }

 private:
  Matrix toUser_;
};

}  // namespace

// With R + D^T Q D = U^T U: B <- B U^-1 and K <- U K. The cross term gives the loop the feedback
// G = (S + C^T Q D) U^-1, and leaves the constant term C^T Q C - G G^T.
std::unique_ptr<Link> foldWeights(Model& model, const Context& context) {
  Operands& operands = model.operands;
  const Block CTranspose = std::exchange(operands.CTranspose, {});
  const int p = CTranspose.columns(), m = operands.B.columns();
  const char *outputs = "rows of C", *inputs = "columns of B";
  if (!operands.observability) std::swap(outputs, inputs);
  Matrix Q = std::exchange(operands.Q, {}), R = std::exchange(operands.R, {});
  if (!Q.empty()) Q = checkedWeight(Q, "Q", p, outputs);
  operands.constantTerm = outputTerm(CTranspose, Q, context.observer);
  if (operands.equation != Equation::Riccati) return nullptr;

  const Matrix D = std::exchange(operands.D, {});
  const Block S = std::exchange(operands.S, {});
  const std::optional<CompletedSquare> square =
      completeSquare(Q, R.empty() ? Matrix::identity(m) : checkedWeight(R, "R", m, inputs), D);
  require(square.has_value(), D.empty() ? "R" : "R + D^T Q D",
          " is not positive definite. Every input needs a positive weight.");
  operands.B = operands.B * square->inverseRoot;
  operands.toUsersInputs = square->inverseRoot.transposed();
  Block& K = operands.initialFeedbackTranspose;
  K = K * square->root.transposed();

  const bool hasS = largestEntry(S) > 0;
  const Block ofD = CTranspose * square->cross, G = hasS ? square->overRoot(S) : ofD;
  if (hasS) addScaled(G, 1, ofD);
  if (largestEntry(G) > 0) {
    const SignedFactor& given = operands.outputTerm = operands.constantTerm;
    operands.crossFeedback = G;
    if (!K.empty()) addScaled(K, -1, G);
    operands.constantTerm = hasS ? lessCrossTerm(given, G, symmetricNorm2(given))
                                 : restOfOutputTerm(CTranspose, Q, square->rest);
    if (hasS)
      operands.uncertainty = sideBySide(given.U, G) *=
          std::sqrt(differenceInEpsilons * G.storage().epsilon());
  }
  return std::make_unique<UnweightedInputs>(operands.toUsersInputs);
}

}  // namespace RGADI::Details
