#include "RGADI_config.h"

#ifdef RGADI_HAVE_MUELU

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_MasterList.hpp>

#include "RGADI_Instantiation.hpp"
#include "RGADI_Preconditioners.hpp"

namespace RGADI::Details {

template <class T>
Teuchos::RCP<const typename T::Operator> makeMueLu(
    const Teuchos::RCP<typename T::CrsMatrix>& matrix, Teuchos::ParameterList parameters) {
  const Teuchos::RCP<typename T::Operator> asOperator = matrix;
  return MueLu::CreateTpetraPreconditioner(asOperator, parameters);
}

Teuchos::ParameterList publishedMueLuParameters() { return *MueLu::MasterList::List(); }

#define RGADI_INSTANTIATE(SC, LO, GO, NO)                                                         \
  template Teuchos::RCP<const Tpetra::Operator<SC, LO, GO, NO>> makeMueLu<Types<SC, LO, GO, NO>>( \
      const Teuchos::RCP<Tpetra::CrsMatrix<SC, LO, GO, NO>>&, Teuchos::ParameterList);
RGADI_INSTANTIATE_ALL
#undef RGADI_INSTANTIATE

}  // namespace RGADI::Details

#endif
