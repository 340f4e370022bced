#pragma once

#include "RGADI_KrylovPlan.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_TrilinosBackend.hpp"

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

namespace RGADI::Details {

/// Belos's methods, with the user's keys for them.
template <class T>
class BelosSolver {
  using Scalar = typename T::Scalar;
  using MultiVector = typename T::MultiVector;
  using Operator = typename T::Operator;
  using Manager = Belos::SolverManager<Scalar, MultiVector, Operator>;

 public:
  /// `given` may be null.
  explicit BelosSolver(const ShiftedOptions::LibraryList& given) {
    if (!given) return;
    Teuchos::ParameterList published;
    for (const char* method : {"CG", "BiCGStab", "GMRES"})
      published.setParameters(*create(method)->getValidParameters());
    given_ = validatedForLibrary(*given, published, "Solver/Shifted Solver/Belos", true);
  }

  /// Collective. x comes as zero, the preconditioner may be null, and the tolerance is absolute.
  /// Returns the steps.
  int solve(const KrylovPlan& plan, const Teuchos::RCP<const Operator>& matrix,
            const Teuchos::RCP<const Operator>& preconditioner,
            const Teuchos::RCP<const MultiVector>& b, const Teuchos::RCP<MultiVector>& x,
            double tolerance) const {
    const auto problem =
        Teuchos::rcp(new Belos::LinearProblem<Scalar, MultiVector, Operator>(matrix, x, b));
    // From the right, so that the tolerance is on the true residual.
    if (!preconditioner.is_null()) problem->setRightPrec(preconditioner);
    problem->setInitResVec(b);
    problem->setProblem();
    const Teuchos::RCP<Manager> manager = create(plan.method);
    breakDownTogether(*b->getMap()->getComm(), [&] {
      manager->setParameters(parameters(plan, *manager, tolerance));
      manager->setProblem(problem);
      manager->solve();
    });
    return manager->getNumIters();
  }

 private:
  static Teuchos::RCP<Manager> create(const std::string& method) {
    if (method == "CG")
      return Teuchos::rcp(new Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>());
    if (method == "GMRES")
      return Teuchos::rcp(new Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator>());
    return Teuchos::rcp(new Belos::BiCGStabSolMgr<Scalar, MultiVector, Operator>());
  }

  Teuchos::RCP<Teuchos::ParameterList> parameters(const KrylovPlan& plan, const Manager& manager,
                                                  double tolerance) const {
    const Scalar reachable = 4 * std::numeric_limits<Scalar>::epsilon();
    auto list = Teuchos::rcp(new Teuchos::ParameterList(plan.methodParameters));
    list->set("Convergence Tolerance", std::max<Scalar>(tolerance, reachable));
    list->set("Implicit Residual Scaling", "None").set("Explicit Residual Scaling", "None");
    for (const auto& entry : given_)
      if (manager.getValidParameters()->isParameter(entry.first))
        list->setEntry(entry.first, entry.second);
    return list;
  }

  Teuchos::ParameterList given_;
};

}  // namespace RGADI::Details
