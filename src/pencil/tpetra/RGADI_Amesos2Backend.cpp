// GCC 12 miscompiles KLU2 (Trilinos issue 12232), so that Debian's copy is wrong on several ranks.
// This file instantiates its own, and the build gives it -fno-ivopts.
#include <Amesos2_config.h>

#include <Amesos2_KLU2_decl.hpp>
#include <Amesos2_KLU2_def.hpp>
#include <Amesos2_SolverCore_def.hpp>

#include "RGADI_config.h"
#ifdef RGADI_HAVE_MUMPS
#include <Amesos2_MUMPS_decl.hpp>
#include <Amesos2_MUMPS_def.hpp>
#endif

#include "RGADI_BackendFactories.hpp"
#include "RGADI_Instantiation.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_TrilinosBackend.hpp"

namespace RGADI::Details {
namespace {

#ifdef RGADI_HAVE_MUMPS
/// Amesos2's adapter reads the key for the ordering, but does not list it, and so refuses it.
template <class Matrix, class Vector>
class Mumps : public Amesos2::MUMPS<Matrix, Vector> {
 public:
  using Amesos2::MUMPS<Matrix, Vector>::MUMPS;

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto valid =
        Teuchos::parameterList(*Amesos2::MUMPS<Matrix, Vector>::getValidParameters());
    valid->sublist("MUMPS").set("ICNTL(7)", 7);
    return valid;
  }
};
#endif

template <class T>
class Amesos2Backend : public TrilinosBackend<T> {
  using MultiVector = typename T::MultiVector;
  using CrsMatrix = typename T::CrsMatrix;
  using Direct = Amesos2::Solver<CrsMatrix, MultiVector>;

 public:
  Amesos2Backend(const System& system, const ShiftedOptions& options, bool mumps,
                 const BackendCosts& costs)
      : TrilinosBackend<T>(system), given_(options.amesos2), mumps_(mumps), costs_(costs) {}

  std::string name() const override { return mumps_ ? "Amesos2 MUMPS" : "Amesos2 KLU2"; }
  BackendCosts costs() const override { return costs_; }
  bool isDirect() const override { return true; }

 private:
  Teuchos::RCP<Direct> create(const Teuchos::RCP<const CrsMatrix>& matrix) const {
#ifdef RGADI_HAVE_MUMPS
    if (mumps_)
      return Teuchos::rcp(new Mumps<CrsMatrix, MultiVector>(matrix, Teuchos::null, Teuchos::null));
#endif
    return Teuchos::rcp(
        new Amesos2::KLU2<CrsMatrix, MultiVector>(matrix, Teuchos::null, Teuchos::null));
  }

  Teuchos::RCP<Teuchos::ParameterList> parameters(const Direct& solver) const {
    // Amesos2 ignores a list of any other name.
    auto list = Teuchos::rcp(new Teuchos::ParameterList("Amesos2"));
    if (mumps_) {
      // The default ordering takes longer than several factorizations; 2 is minimum fill. Pivoting
      // may need more than the default 20 % of spare memory.
      list->sublist("MUMPS").set("ICNTL(7)", 2).set("ICNTL(14)", 50);
    }
    if (!given_) return list;
    Teuchos::ParameterList given = *given_;
    given.remove(mumps_ ? "KLU2" : "MUMPS", false);
    list->setParameters(validatedForLibrary(given, *solver.getValidParameters(),
                                            "Solver/Shifted Solver/Amesos2", true));
    return list;
  }

  typename TrilinosBackend<T>::Solver makeSolver(Complex shift, bool transposed) override {
    const Teuchos::RCP<Direct> solver = create(this->matrices().matrix(shift, transposed));
    const auto list = parameters(*solver);
    const Comm& comm = this->system().comm();
    breakDownTogether(comm, [&] {
      solver->setParameters(list);
      solver->symbolicFactorization();
    });
    breakDownTogether(comm, [&] { solver->numericFactorization(); });
    return [solver, &comm](const Teuchos::RCP<const MultiVector>& b,
                           const Teuchos::RCP<MultiVector>& x, double /*tolerance*/) {
      breakDownTogether(comm, [&] { solver->solve(x.get(), b.get()); });
    };
  }

  ShiftedOptions::LibraryList given_;
  bool mumps_;
  BackendCosts costs_;
};

}  // namespace

template <class T>
std::unique_ptr<Backend> makeAmesos2Backend(const System& system, const ShiftedOptions& options,
                                            bool mumps, const BackendCosts& costs) {
  return std::make_unique<Amesos2Backend<T>>(system, options, mumps, costs);
}

#define RGADI_INSTANTIATE(SC, LO, GO, NO)                                      \
  template std::unique_ptr<Backend> makeAmesos2Backend<Types<SC, LO, GO, NO>>( \
      const System&, const ShiftedOptions&, bool, const BackendCosts&);
RGADI_INSTANTIATE_ALL

}  // namespace RGADI::Details
