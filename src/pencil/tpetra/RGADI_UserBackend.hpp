#pragma once

#include "RGADI_Error.hpp"
#include "RGADI_ShiftedSolver.hpp"
#include "RGADI_System.hpp"
#include "RGADI_TpetraBlock.hpp"

namespace RGADI::Details {

/// An application's ShiftedSolver as a back end. Its results are checked like any other.
template <class T>
class UserBackend : public Backend {
 public:
  using Solver = ShiftedSolver<typename T::Scalar, typename T::LocalOrdinal,
                               typename T::GlobalOrdinal, typename T::Node>;

  UserBackend(const System& system, const typename Solver::Factory& factory)
      : factory_(factory), next_(factory()), costs_(userSolverCosts(system)) {
    require(!next_.is_null(), "The shifted solver's factory returned null. Return a new solver.");
    complex_ = next_->supportsComplexShifts();
  }

  std::string name() const override { return "the application's shifted solver"; }
  BackendCosts costs() const override { return costs_; }
  bool isDirect() const override { return false; }
  bool supportsComplexShifts() const override { return complex_; }

  std::unique_ptr<ShiftedInverse> invert(Complex shift) override {
    if (isComplex(shift) && !complex_) throw Breakdown("it does not support complex shifts");
    const Teuchos::RCP<Solver> solver = next_.is_null() ? factory_() : next_;
    next_ = Teuchos::null;
    guarded([&] {
      solver->initialize();
      solver->compute(shift);
    });
    return std::make_unique<Inverse>(solver, isComplex(shift));
  }

 private:
  static void guarded(const std::function<void()>& work) {
    try {
      work();
    } catch (const std::exception& error) {
      throw Breakdown(error.what());
    }
  }

  class Inverse : public ShiftedInverse {
   public:
    Inverse(const Teuchos::RCP<Solver>& solver, bool complex)
        : solver_(solver), complex_(complex) {}

    Block solve(const Block& b, bool transposed, double tolerance) override {
      const int p = b.columns();
      Block x = b.create(complex_ ? 2 * p : p);
      vectorsOf<T>(x)->putScalar(0);
      const auto real = vectorsOf<T>(x.view(0, p));
      const auto imaginary = vectorsOf<T>(x.view(p, complex_ ? p : 0));
      guarded([&] {
        solver_->apply(*vectorsOf<T>(b), *real, imaginary.get(),
                       transposed ? Teuchos::TRANS : Teuchos::NO_TRANS,
                       std::max(tolerance, 4 * b.storage().epsilon()));
      });
      return x;
    }

   private:
    Teuchos::RCP<Solver> solver_;
    bool complex_;
  };

  typename Solver::Factory factory_;
  Teuchos::RCP<Solver> next_;
  BackendCosts costs_;
  bool complex_ = false;
};

}  // namespace RGADI::Details
