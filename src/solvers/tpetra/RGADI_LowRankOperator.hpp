#pragma once

#include "RGADI_Types.hpp"

namespace RGADI {

/// The n by n operator left * right^T, for two tall factors. It is never formed.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class LowRankOperator : public Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// X = Z Z^T.
  explicit LowRankOperator(const Teuchos::RCP<const MultiVector>& Z) : left_(Z), right_(Z) {}
  LowRankOperator(const Teuchos::RCP<const MultiVector>& left,
                  const Teuchos::RCP<const MultiVector>& right)
      : left_(left), right_(right) {}

  /// Z, for X = Z Z^T.
  Teuchos::RCP<const MultiVector> getFactor() const { return left_; }
  /// The same as getFactor, unless the operator is not symmetric.
  Teuchos::RCP<const MultiVector> getRightFactor() const { return right_; }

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
    y.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, alpha, outer, coefficients, beta);
  }

 private:
  Teuchos::RCP<const MultiVector> left_, right_;
};

}  // namespace RGADI
