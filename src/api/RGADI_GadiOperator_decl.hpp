#pragma once

#include <memory>

#include "RGADI_Problem.hpp"

namespace RGADI {

/// A few steps of GADI for A x = b from x = 0: an approximate inverse of A that Belos can take as a
/// preconditioner. Of the "Solver" list it reads Omega, Shifts and Shifted Solver.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class GadiOperator : public Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  using Map = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using MatrixPtr =
      Teuchos::RCP<const Tpetra::CrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>>;

  /// Collective. A = M + N; without M, it is the symmetric part of A, which gives GADI-HS.
  explicit GadiOperator(const MatrixPtr& A,
                        const Teuchos::RCP<Teuchos::ParameterList>& parameters = Teuchos::null,
                        int steps = 1, const MatrixPtr& M = Teuchos::null);

  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = 1, Scalar beta = 0) const override;

  /// The alpha of the iteration.
  double getShift() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
  Teuchos::RCP<const Map> map_;
  int steps_;
};

}  // namespace RGADI
