#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>

#include "RGADI_Report.hpp"
#include "RGADI_ShiftedSolver.hpp"
#include "RGADI_Types.hpp"

namespace RGADI {

/// Which Lyapunov equation is meant. Auto is Observability if C is set, else Controllability.
enum class Gramian { Auto, Observability, Controllability };

/// The operands of an equation for the system E x' = A x + B u, y = C x:
///
///   Lyapunov, observability     A^T X E + E^T X A + C^T Q C = 0
///   Lyapunov, controllability   A X E^T + E X A^T + B B^T = 0
///   Riccati                     A^T X E + E^T X A - E^T X B R^-1 B^T X E + C^T Q C = 0
///   LinearSystem                A X = B
///
/// E, Q and R default to the identity. C and the feedback are wide, so they are given as their
/// transposes. The operands are never changed; they are checked when a solve starts.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class Problem {
  using Types = Details::Types<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

 public:
  using OperatorPtr = Teuchos::RCP<const typename Types::Operator>;
  using MatrixPtr = Teuchos::RCP<const typename Types::CrsMatrix>;
  using MultiVectorPtr = Teuchos::RCP<const typename Types::MultiVector>;
  using Weight = Teuchos::SerialDenseMatrix<int, Scalar>;
  using SolverFactory = typename ShiftedSolver<Scalar, LocalOrdinal, GlobalOrdinal, Node>::Factory;

  struct Operands {
    Equation equation = Equation::Lyapunov;
    Gramian gramian = Gramian::Auto;
    OperatorPtr A, E;
    bool negated = false;  ///< The operator in A is F = -A.
    bool declaredSymmetric = false;
    MatrixPtr approximateA, approximateE;
    MatrixPtr splitting;
    MultiVectorPtr B, CTranspose, initialFeedbackTranspose;
    Weight Q, R;
    SolverFactory shiftedSolver;
  };

  explicit Problem(Equation equation = Equation::Lyapunov) { operands_.equation = equation; }

  void setA(const OperatorPtr& A) {
    operands_.A = A;
    operands_.negated = false;
  }
  /// The paper's form F^T X + X F = C^T C: the same as A = -F.
  void setF(const OperatorPtr& F) {
    operands_.A = F;
    operands_.negated = true;
  }
  void setE(const OperatorPtr& E) { operands_.E = E; }
  void setB(const MultiVectorPtr& B) { operands_.B = B; }
  void setCTranspose(const MultiVectorPtr& CTranspose) { operands_.CTranspose = CTranspose; }
  /// Symmetric positive semi-definite, and the same on all ranks.
  void setQ(const Weight& Q) { operands_.Q = Weight(Teuchos::Copy, Q); }
  /// Symmetric positive definite, and the same on all ranks.
  void setR(const Weight& R) { operands_.R = Weight(Teuchos::Copy, R); }
  void setGramian(Gramian gramian) { operands_.gramian = gramian; }
  /// K^T for a K that makes (A - B K, E) stable.
  void setInitialFeedbackTranspose(const MultiVectorPtr& KTranspose) {
    operands_.initialFeedbackTranspose = KTranspose;
  }
  /// For a linear system, the M of A = M + N. Without it, M is the symmetric part of A.
  void setSplitting(const MatrixPtr& M) { operands_.splitting = M; }

  /// For matrix-free operators: matrices close to A (or F) and E, to build preconditioners from.
  void setPreconditioningMatrices(const MatrixPtr& A, const MatrixPtr& E = Teuchos::null) {
    operands_.approximateA = A;
    operands_.approximateE = E;
  }
  /// For matrix-free operators: A and E are symmetric, so they need no transposed apply.
  void setSymmetric(bool symmetric = true) { operands_.declaredSymmetric = symmetric; }
  /// Shifted solves go to objects from this factory, in place of Amesos2 or Belos.
  void setShiftedSolver(const SolverFactory& factory) { operands_.shiftedSolver = factory; }

  const Operands& operands() const { return operands_; }

 private:
  Operands operands_;
};

}  // namespace RGADI
