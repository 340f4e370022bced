#pragma once

#include "RGADI_SolverManager.hpp"

namespace RGADI {

namespace Details {
std::vector<std::string> methodNames();
}

/// Makes a SolverManager from the name of a method, as Belos::SolverFactory does.
template <class Scalar = DefaultScalar, class LocalOrdinal = DefaultLocalOrdinal,
          class GlobalOrdinal = DefaultGlobalOrdinal, class Node = DefaultNode>
class SolverFactory {
 public:
  using Manager = SolverManager<Scalar, LocalOrdinal, GlobalOrdinal, Node>;

  /// Throws InputError for a name that is not supported, or a bad parameter.
  Teuchos::RCP<Manager> create(
      const std::string& method,
      const Teuchos::RCP<Teuchos::ParameterList>& parameters = Teuchos::null) const {
    auto manager = Teuchos::rcp(new Manager(Teuchos::null, parameters));
    const auto name = Teuchos::parameterList();
    name->set("Method", method);
    manager->setParameters(name);
    return manager;
  }

  std::vector<std::string> supportedSolverNames() const { return Details::methodNames(); }
};

}  // namespace RGADI
