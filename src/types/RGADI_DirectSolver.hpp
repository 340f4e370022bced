#pragma once

#include <Amesos2_Solver_decl.hpp>
#include <string>
#include <vector>

#include "RGADI_Types.hpp"

namespace RGADI {

template <class SC = DefaultScalar, class LO = DefaultLocalOrdinal, class GO = DefaultGlobalOrdinal,
          class NO = DefaultNode>
using DirectSolver =
    Amesos2::Solver<Tpetra::CrsMatrix<SC, LO, GO, NO>, Tpetra::MultiVector<SC, LO, GO, NO>>;

/// RGADI's own solvers, and then those of the installed Amesos2.
std::vector<std::string> directSolverNames();

/// As Amesos2::create, with RGADI's own solvers: "Multifrontal", "MUMPS" if the build has it, and a
/// "KLU2" that is safe from GCC 12. Throws an InputError that lists the names if there is no such
/// solver. docs/library.md has the parameters.
template <class SC, class LO, class GO, class NO>
Teuchos::RCP<DirectSolver<SC, LO, GO, NO>> createDirectSolver(
    const std::string& name, const Teuchos::RCP<const Tpetra::CrsMatrix<SC, LO, GO, NO>>& A);

template <class SC, class LO, class GO, class NO>
Teuchos::RCP<DirectSolver<SC, LO, GO, NO>> createDirectSolver(
    const std::string& name, const Teuchos::RCP<Tpetra::CrsMatrix<SC, LO, GO, NO>>& A) {
  return createDirectSolver(name, A.getConst());
}

}  // namespace RGADI
