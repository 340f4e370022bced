#pragma once

#include <Amesos2_SolverCore_decl.hpp>
#include <Amesos2_SolverCore_def.hpp>
#include <Teuchos_StandardParameterEntryValidators.hpp>
#include "RGADI_Error.hpp"
#include "RGADI_Multifrontal.hpp"
#include "RGADI_Mumps.hpp"
#include "RGADI_PlainSolver.hpp"
#include "RGADI_TpetraBlock.hpp"
#include "RGADI_TpetraRows.hpp"

namespace RGADI::Details {

/// Amesos2's phases on top of that extension, for a Tpetra matrix on any maps. The names of the
/// members are Amesos2's.
template <template <class, class> class Concrete, class CrsMatrix, class MultiVector>
class PencilAdapter : public Amesos2::SolverCore<Concrete, CrsMatrix, MultiVector>,
                      public PencilExtension {
  using Core = Amesos2::SolverCore<Concrete, CrsMatrix, MultiVector>;
  using T = Types<typename CrsMatrix::scalar_type, typename CrsMatrix::local_ordinal_type,
                  typename CrsMatrix::global_ordinal_type, typename CrsMatrix::node_type>;
  using Adapter = Amesos2::MultiVecAdapter<MultiVector>;

 public:
  /// A solver that pivots needs no matching of the rows.
  PencilAdapter(const Teuchos::RCP<const CrsMatrix>& A, bool pivots)
      : Core(A, Teuchos::null, Teuchos::null), given_(A), pivots_(pivots) {}

  using Core::setA;
  using Core::solve;
  void setA(const Teuchos::RCP<const CrsMatrix> A, Amesos2::EPhase keptPhase) override {
    Core::setA(A, keptPhase);
    given_ = A;
  }
  // Amesos2's adapters would bring the vectors to rank 0, so solve_impl gets them from here.
  void solve(const Teuchos::Ptr<MultiVector> X,
             const Teuchos::Ptr<const MultiVector> B) const override {
    X_ = X.get();
    B_ = B.get();
    Core::solve(X, B);
  }

  bool matrixShapeOK_impl() const { return this->globalNumRows_ == this->globalNumCols_; }
  bool loadA_impl(Amesos2::EPhase /*phase*/) { return true; }
  int preOrdering_impl() { return 0; }

  int symbolicFactorization_impl() {
    const MatrixRows rows = load();
    const auto analyze = [this](const PencilRows& pencil) { return analyzePencil(*comm_, pencil); };
    solver_.reset();
    comm_ = given_->getComm();
    solver_.emplace(*comm_, rows, analyze, !pivots_);
    return 0;
  }

  int numericFactorization_impl() {
    solver_->factor(load());
    if (const std::optional<FactorCost> cost = solver_->knownCost())
      this->setNnzLU(static_cast<std::size_t>(cost->entries));
    return 0;
  }

  int solve_impl(Teuchos::Ptr<Adapter> /*X*/, Teuchos::Ptr<const Adapter> /*B*/) const {
    const auto order = given_->getGlobalNumRows();
    require(X_->getGlobalLength() == order && B_->getGlobalLength() == order &&
                X_->getNumVectors() == B_->getNumVectors(),
            "X and B must have the same number of columns, and the ", order, " rows of A.");
    if (B_->getNumVectors() == 0) return 0;
    const bool transposed = this->control_.useTranspose_;
    const auto product = [&](const Block& x) {
      Block y = x.create(x.columns());
      matrix_->apply(*vectorsOf<T>(x), *vectorsOf<T>(y),
                     transposed ? Teuchos::TRANS : Teuchos::NO_TRANS);
      return y;
    };
    const Block b = copyToBlock<T>(*B_, shape_);
    require(std::isfinite(largestEntry(b)),
            "B has an entry that is not finite, or other global indices than A.");
    const auto x = vectorsOf<T>(solver_->solve(b, transposed, product, mostRefinements_));
    if (X_->getMap()->isSameAs(*x->getMap())) {
      Tpetra::deep_copy(*X_, *x);
    } else {
      using Import =
          Tpetra::Import<typename T::LocalOrdinal, typename T::GlobalOrdinal, typename T::Node>;
      X_->doImport(*x, Import(x->getMap(), X_->getMap()), Tpetra::INSERT);
    }
    return 0;
  }

  void setParameters_impl(const Teuchos::RCP<Teuchos::ParameterList>& list) {
    mostRefinements_ = list->get(refinementKey, mostRefinements_);
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters_impl() const {
    const auto valid = Teuchos::parameterList();
    const auto range =
        Teuchos::rcp(new Teuchos::EnhancedNumberValidator<int>(0, std::numeric_limits<int>::max()));
    valid->set(refinementKey, usualRefinements,
               "The most steps of iterative refinement. With 0, a solve is not checked.", range);
    valid->set("IsContiguous", true, "Has no effect, since any map will do.");
    return valid;
  }

 private:
  static constexpr const char* refinementKey = "Maximum Refinement Steps";
  static constexpr int usualRefinements = 10;

  MatrixRows load() {
    require(given_->isFillComplete(), "The matrix of a direct solver must be fill-complete.");
    matrix_ = onOneMap<T>(given_, given_->getRangeMap());
    shape_ = TpetraBlock<T>::onMap(matrix_->getRowMap());
    return matrixRows<T>(*matrix_, shape_.layout().firstRow, 1);
  }

  Teuchos::RCP<const CrsMatrix> given_, matrix_;
  Teuchos::RCP<const Comm> comm_;
  bool pivots_;
  int mostRefinements_ = usualRefinements;
  Block shape_;
  mutable std::optional<PlainSolver> solver_;
  mutable MultiVector* X_ = nullptr;
  mutable const MultiVector* B_ = nullptr;
};

template <class CrsMatrix, class MultiVector>
class MultifrontalAdapter : public PencilAdapter<MultifrontalAdapter, CrsMatrix, MultiVector> {
 public:
  static constexpr const char* name = "Multifrontal";

  explicit MultifrontalAdapter(const Teuchos::RCP<const CrsMatrix>& A)
      : PencilAdapter<Details::MultifrontalAdapter, CrsMatrix, MultiVector>(A, false) {}

  std::unique_ptr<PencilSolver> analyzePencil(const Comm& comm,
                                              const PencilRows& rows) const override {
    return std::make_unique<Multifrontal>(comm, rows);
  }
};

template <class CrsMatrix, class MultiVector>
class MumpsAdapter : public PencilAdapter<MumpsAdapter, CrsMatrix, MultiVector> {
  using Base = PencilAdapter<Details::MumpsAdapter, CrsMatrix, MultiVector>;

 public:
  static constexpr const char* name = "MUMPS";

  explicit MumpsAdapter(const Teuchos::RCP<const CrsMatrix>& A) : Base(A, true) {}

  std::unique_ptr<PencilSolver> analyzePencil(const Comm& comm,
                                              const PencilRows& rows) const override {
    return makeMumps(comm, rows, controls_);
  }

  void setParameters_impl(const Teuchos::RCP<Teuchos::ParameterList>& list) {
    Base::setParameters_impl(list);
    for (int number = 1; number <= lastControl; ++number)
      if (list->isParameter(keyOf(number))) controls_[number] = list->get<int>(keyOf(number));
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters_impl() const {
    const auto valid = Teuchos::parameterList(*Base::getValidParameters_impl());
    for (int number = 1; number <= lastControl; ++number)
      valid->set(keyOf(number), 0, "See MUMPS's manual.");
    return valid;
  }

 private:
  static constexpr int lastControl = 40;
  static std::string keyOf(int number) { return text("ICNTL(", number, ")"); }

  MumpsControls controls_;
};

}  // namespace RGADI::Details
