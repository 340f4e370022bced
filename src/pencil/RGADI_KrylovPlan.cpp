#include "RGADI_KrylovPlan.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_config.h"

namespace RGADI::Details {
namespace {

#ifdef RGADI_HAVE_MUELU
constexpr bool haveMueLu = true;
#else
constexpr bool haveMueLu = false;
#endif

/// Below this condition number, a polynomial costs less than setting up and running multigrid.
constexpr double multigridCondition = 100;

double diagonalStiffness(const System& system) {
  const PencilRows& rows = *system.rows();
  double largest = 0;
  for (int i = 0; i < rows.rows(); ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      if (rows.column[k] == rows.firstRow + i && rows.e[k] != 0)
        largest = std::max(largest, std::abs(rows.a[k] / rows.e[k]));
  return maxOverRanks(system.comm(), largest);
}

/// The preconditioner that the user's keys are for.
std::string impliedPreconditioner(const ShiftedOptions& options) {
  if (options.preconditioner != "Auto") return options.preconditioner;
  if (options.muelu) return "MueLu";
  if (!options.ifpack2) return "Auto";
  for (const auto& [prefix, type] : {std::pair{"schwarz:", "SCHWARZ"},
                                     {"fact: ilut", "ILUT"},
                                     {"fact:", "RILUK"},
                                     {"chebyshev:", "CHEBYSHEV"},
                                     {"relaxation:", "RELAXATION"}})
    for (const auto& entry : *options.ifpack2)
      if (entry.first.rfind(prefix, 0) == 0) return type;
  return "Auto";
}

Teuchos::ParameterList multigridSettings(bool symmetric) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("coarse: max size", 100);
  // The coarsest level is smoothed, since Debian's KLU2 cannot be trusted with it.
  const char* smoother = symmetric ? "CHEBYSHEV" : "RELAXATION";
  list.set("smoother: type", smoother).set("coarse: type", "RELAXATION");
  list.sublist("coarse: params")
      .set("relaxation: type", "Symmetric Gauss-Seidel")
      .set("relaxation: sweeps", 10);
  if (symmetric) {
    list.sublist("smoother: params")
        .set("chebyshev: degree", 1)
        .set("chebyshev: ratio eigenvalue", 4.0);
  } else {
    list.set("multigrid algorithm", "unsmoothed").set("problem: symmetric", false);
    list.sublist("smoother: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  }
  return list;
}

Teuchos::ParameterList chebyshevSettings(double condition) {
  Teuchos::ParameterList list;
  list.set("chebyshev: degree", condition < 4 ? 2 : 4);
  list.set("chebyshev: ratio eigenvalue", std::min(1.2 * condition, 30.0));
  return list;
}

}  // namespace

KrylovPlanner::KrylovPlanner(const System& system, const ShiftedOptions& options, bool strong)
    : system_(system),
      strong_(strong),
      method_(strong ? "GMRES" : options.krylovMethod),
      preconditioner_(strong ? "RILUK" : impliedPreconditioner(options)) {
  require(haveMueLu || preconditioner_ != "MueLu",
          "This Trilinos has no MueLu. Set Shifted Solver/Preconditioner to Auto, and remove the "
          "MueLu list.");
  require(method_ != "CG" || system.isSymmetric(),
          "CG needs a symmetric A and E. Set Shifted Solver/Krylov Method to Auto.");
  if (system.rows() != nullptr) {
    stiffness_ = diagonalStiffness(system);
    return;
  }
  require(strong || preconditioner_ == "Auto" || preconditioner_ == "None", "The preconditioner ",
          preconditioner_, " needs entries. Call Problem::setPreconditioningMatrices.");
  preconditioner_ = "None";
}

KrylovPlan KrylovPlanner::plan(Complex shift) const {
  const bool definite = system_.isSymmetric() && !isComplex(shift);
  const double condition = 1 + 2 * stiffness_ / std::abs(shift);
  KrylovPlan plan{method_, preconditioner_, {}, {}};
  if (plan.preconditioner == "Auto") {
    const bool multigrid = haveMueLu && condition > multigridCondition;
    plan.preconditioner = !definite ? "RILUK" : multigrid ? "MueLu" : "CHEBYSHEV";
  }
  if (isComplex(shift) && plan.preconditioner == "CHEBYSHEV") plan.preconditioner = "RILUK";
  if (plan.method == "Auto" || (plan.method == "CG" && !definite)) {
    const bool unsymmetric = plan.preconditioner == "ILUT" || plan.preconditioner == "SCHWARZ";
    plan.method = definite && !unsymmetric ? "CG" : "BiCGStab";
  }

  if (plan.preconditioner == "MueLu") plan.preconditionerParameters = multigridSettings(definite);
  if (plan.preconditioner == "CHEBYSHEV")
    plan.preconditionerParameters = chebyshevSettings(condition);
  if (strong_) plan.preconditionerParameters.set("fact: iluk level-of-fill", 2);
  plan.methodParameters.set("Maximum Iterations", plan.preconditioner == "None" ? 5000 : 1000);
  if (plan.method == "GMRES")
    plan.methodParameters.set("Num Blocks", 60).set("Maximum Restarts", 100);
  return plan;
}

std::string KrylovPlanner::description() const {
  const KrylovPlan stiff = plan(1e-6 * stiffness_ + 1e-300), mild = plan(1 + stiffness_);
  if (stiff.preconditioner == "None") return text("Belos ", stiff.method);
  const bool varies = stiff.preconditioner != mild.preconditioner;
  return text("Belos ", stiff.method, " with ", stiff.preconditioner, varies ? " or " : "",
              varies ? mild.preconditioner : "");
}

}  // namespace RGADI::Details
