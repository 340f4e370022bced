#include "RGADI_Operands.hpp"

#include "RGADI_Error.hpp"

namespace RGADI::Details {

void requireFinite(const Block& x, const char* name) {
  require(std::isfinite(largestEntry(x)), name,
          " has an entry that is NaN or infinite, or lacks a row that A has. Correct it.");
}

std::string Operands::formula(bool hasMass) const {
  const char* a = negated ? "F" : "A";
  if (equation == Equation::LinearSystem) return text(negated ? "-" : "", a, " X = B");
  const char *e = hasMass ? "E " : "", *eT = hasMass ? "E^T " : "";
  const std::string linear = observability ? text(a, "^T X ", e, "+ ", eT, "X ", a)
                                           : text(a, " X ", eT, "+ ", e, "X ", a, "^T");
  const char* constant = !observability ? "B B^T" : Q.empty() ? "C^T C" : "C^T Q C";
  const std::string quadratic = equation == Equation::Riccati
                                    ? text(negated ? " + " : " - ", eT, "X B ",
                                           R.empty() ? "" : "R^-1 ", "B^T X", hasMass ? " E" : "")
                                    : "";
  return negated ? text(linear, quadratic, " = ", constant)
                 : text(linear, quadratic, " + ", constant, " = 0");
}

void checkOperands(const Operands& operands) {
  const Block& constant = operands.observability ? operands.CTranspose : operands.B;
  const char* name = operands.observability ? "C" : "B";
  require(!constant.empty(), "The equation ", operands.formula(false), " needs ", name,
          ", which was not given.");
  requireFinite(constant, name);
  if (operands.equation != Equation::Riccati) return;

  require(!operands.B.empty(), "A Riccati equation needs B, which was not given.");
  requireFinite(operands.B, "B");
  const Block& K = operands.initialFeedbackTranspose;
  require(K.empty() || K.columns() == operands.B.columns(), "The initial feedback has ",
          K.columns(), " rows, but B has ", operands.B.columns(),
          " columns. It needs one row for each input.");
  requireFinite(K, "The initial feedback");
}

}  // namespace RGADI::Details
