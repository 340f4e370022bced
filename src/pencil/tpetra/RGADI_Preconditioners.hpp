#pragma once

#include <Teuchos_ParameterList.hpp>

#include "RGADI_Types.hpp"

namespace RGADI::Details {

/// Collective: a computed preconditioner of the given Ifpack2 type.
template <class T>
Teuchos::RCP<const typename T::Operator> makeIfpack2(
    const std::string& type, const Teuchos::RCP<const typename T::CrsMatrix>& matrix,
    const Teuchos::ParameterList& parameters);
Teuchos::ParameterList publishedIfpack2Parameters();

// These two exist only with RGADI_HAVE_MUELU.
template <class T>
Teuchos::RCP<const typename T::Operator> makeMueLu(
    const Teuchos::RCP<typename T::CrsMatrix>& matrix, Teuchos::ParameterList parameters);
Teuchos::ParameterList publishedMueLuParameters();

}  // namespace RGADI::Details
