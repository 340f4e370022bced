#include "RGADI_SolverBase.hpp"

#include "RGADI_Parameters.hpp"
#include "RGADI_SolverParameters.hpp"

namespace RGADI::Details {

SolverBase::SolverBase(const Teuchos::RCP<const Teuchos::ParameterList>& valid, std::string path,
                       const Teuchos::RCP<Teuchos::ParameterList>& parameters)
    : valid_(valid), path_(std::move(path)) {
  SolverBase::setParameterList(parameters);
}

void SolverBase::setParameters(const Teuchos::RCP<Teuchos::ParameterList>& parameters) {
  setParameterList(overlaid(getParameterList(), parameters));
}

void SolverBase::setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& parameters) {
  setMyParamList(
      Teuchos::parameterList(validated(*overlaid(Teuchos::null, parameters), *valid_, path_)));
}

Teuchos::ParameterList SolverBase::currentParameters() const {
  return validated(*overlaid(getParameterList(), Teuchos::null), *valid_, path_);
}

}  // namespace RGADI::Details
