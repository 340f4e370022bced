#include <Ifpack2_Factory.hpp>
#include <Ifpack2_Parameters.hpp>

#include "RGADI_Instantiation.hpp"
#include "RGADI_Preconditioners.hpp"

namespace RGADI::Details {

template <class T>
Teuchos::RCP<const typename T::Operator> makeIfpack2(
    const std::string& type, const Teuchos::RCP<const typename T::CrsMatrix>& matrix,
    const Teuchos::ParameterList& parameters) {
  using RowMatrix = Tpetra::RowMatrix<typename T::Scalar, typename T::LocalOrdinal,
                                      typename T::GlobalOrdinal, typename T::Node>;
  const auto preconditioner = Ifpack2::Factory::create<RowMatrix>(type, matrix);
  preconditioner->setParameters(parameters);
  preconditioner->initialize();
  preconditioner->compute();
  return preconditioner;
}

Teuchos::ParameterList publishedIfpack2Parameters() {
  Teuchos::ParameterList list;
  Ifpack2::getValidParameters(list);
  return list;
}

#define RGADI_INSTANTIATE(SC, LO, GO, NO)                                                          \
  template Teuchos::RCP<const Tpetra::Operator<SC, LO, GO, NO>>                                    \
  makeIfpack2<Types<SC, LO, GO, NO>>(const std::string&,                                           \
                                     const Teuchos::RCP<const Tpetra::CrsMatrix<SC, LO, GO, NO>>&, \
                                     const Teuchos::ParameterList&);
RGADI_INSTANTIATE_ALL
#undef RGADI_INSTANTIATE

}  // namespace RGADI::Details
