#pragma once

#include "RGADI_Types.hpp"

namespace RGADI {

/// The m by n feedback K, for u = -K x. Its range is replicated: every rank gets all of K x.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class FeedbackOperator : public Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  explicit FeedbackOperator(const Teuchos::RCP<const MultiVector>& KTranspose)
      : transpose_(KTranspose),
        inputs_(Teuchos::rcp(new Map(KTranspose->getNumVectors(), 0,
                                     KTranspose->getMap()->getComm(), Tpetra::LocallyReplicated))) {
  }

  /// K^T, which is n by m.
  Teuchos::RCP<const MultiVector> getTranspose() const { return transpose_; }

  Teuchos::RCP<const Map> getDomainMap() const override { return transpose_->getMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return inputs_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = 1, Scalar beta = 0) const override {
    const auto storedMode = mode == Teuchos::NO_TRANS ? Teuchos::TRANS : Teuchos::NO_TRANS;
    y.multiply(storedMode, Teuchos::NO_TRANS, alpha, *transpose_, x, beta);
  }

 private:
  Teuchos::RCP<const MultiVector> transpose_;
  Teuchos::RCP<const Map> inputs_;
};

}  // namespace RGADI
