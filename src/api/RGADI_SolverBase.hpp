#pragma once

#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
#include <functional>

#include "RGADI_Progress.hpp"
#include "RGADI_Report.hpp"

namespace RGADI::Details {

/// What SolverManager and BalancedTruncation share: parameters, the callbacks, and the report.
class SolverBase : public Teuchos::Describable, public Teuchos::ParameterListAcceptorDefaultBase {
 public:
  /// Sets the entries of the list and keeps the others. Throws InputError on a bad one.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& parameters);
  /// Sets the entries of the list and returns the others to their defaults.
  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& parameters) override;
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override { return valid_; }
  /// Polled between steps. Once it is true on any rank, solve returns the best result so far.
  void setInterrupt(const std::function<bool()>& stopRequested) {
    callbacks_.stopRequested = stopRequested;
  }
  /// Called after each iteration, on the ranks where it is set. A Stop on any of them acts as the
  /// interrupt does. So does an exception, from either function: solve then throws it on its rank
  /// and a std::runtime_error on the others, once all have stopped.
  void setIterationCallback(const IterationCallback& callback) {
    callbacks_.afterIteration = callback;
  }

  int getNumIters() const { return report_.iterations; }
  double achievedTol() const { return report_.residual; }
  const Report& getReport() const { return report_; }

 protected:
  /// `path` prefixes the keys in messages.
  SolverBase(const Teuchos::RCP<const Teuchos::ParameterList>& valid, std::string path,
             const Teuchos::RCP<Teuchos::ParameterList>& parameters);
  /// Complete, and checked again, since the user may have changed or unset the list in place.
  Teuchos::ParameterList currentParameters() const;

  Callbacks callbacks_;
  Report report_;

 private:
  Teuchos::RCP<const Teuchos::ParameterList> valid_;
  std::string path_;
};

}  // namespace RGADI::Details
