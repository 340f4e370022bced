#pragma once

#include <algorithm>
#include <vector>

#include "RGADI_Types.hpp"

namespace RGADI {

/// The n by n operator left D right^T, for two tall factors and a diagonal D. It is never formed.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class LowRankOperator : public Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// X = Z D Z^T, given the diagonal of D, or nothing for the identity.
  explicit LowRankOperator(const Teuchos::RCP<const MultiVector>& Z,
                           const std::vector<Scalar>& diagonal = {})
      : left_(Z), right_(Z) {
    if (std::any_of(diagonal.begin(), diagonal.end(), [](Scalar d) { return d != 1; }))
      diagonal_ = diagonal;
  }
  LowRankOperator(const Teuchos::RCP<const MultiVector>& left,
                  const Teuchos::RCP<const MultiVector>& right)
      : left_(left), right_(right) {}

  /// Z, for X = Z D Z^T.
  Teuchos::RCP<const MultiVector> getFactor() const { return left_; }
  /// The same as getFactor, unless the operator is not symmetric.
  Teuchos::RCP<const MultiVector> getRightFactor() const { return right_; }
  /// Empty if D is the identity, as it is unless X is indefinite or comes from R2-ADI.
  const std::vector<Scalar>& getDiagonal() const { return diagonal_; }

  Teuchos::RCP<const Map> getDomainMap() const override { return right_->getMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return left_->getMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = 1, Scalar beta = 0) const override {
    const MultiVector& inner = mode == Teuchos::NO_TRANS ? *right_ : *left_;
    const MultiVector& outer = mode == Teuchos::NO_TRANS ? *left_ : *right_;
    const auto small = Teuchos::rcp(
        new Map(inner.getNumVectors(), 0, inner.getMap()->getComm(), Tpetra::LocallyReplicated));
    MultiVector coefficients(small, x.getNumVectors());
    coefficients.multiply(Teuchos::TRANS, Teuchos::NO_TRANS, 1, inner, x, 0);
    if (!diagonal_.empty()) {
      const auto rows = coefficients.getLocalViewHost(Tpetra::Access::ReadWrite);
      for (std::size_t j = 0; j < rows.extent(1); ++j)
        for (std::size_t i = 0; i < diagonal_.size(); ++i) rows(i, j) *= diagonal_[i];
    }
    y.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, alpha, outer, coefficients, beta);
  }

 private:
  Teuchos::RCP<const MultiVector> left_, right_;
  std::vector<Scalar> diagonal_;
};

}  // namespace RGADI
