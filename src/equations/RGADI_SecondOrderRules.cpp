#include "RGADI_SecondOrderRules.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_System.hpp"

namespace RGADI::Details {

namespace {

/// With its diagonal scaled to 1, a mass matrix of finite elements needs tens of steps.
constexpr int mostMassSteps = 2000;
/// The chance that a standard normal vector has less than this along a given direction is as small.
constexpr double negligibleComponent = 1e-6;
/// In machine epsilons: a Rayleigh quotient of the scaled matrix that rounding alone may give.
constexpr double roundingOfQuotient = 100;
constexpr int massSeed = 24;

constexpr const char* cureOfSingularMass =
    "Remove the unknowns that are fixed or have no mass, or give the system in first-order form, "
    "as A and E.";

/// The inverse square roots of the diagonal entries, which must be positive.
Block unitDiagonalScale(const System& mass, const std::function<std::string(int)>& nameOfLocalRow) {
  const PencilRows& rows = *mass.rows();
  std::vector<double> scale(rows.rows());
  failTogether(mass.comm(), [&] {
    for (int i = 0; i < rows.rows(); ++i) {
      const double entry = rows.a[rows.diagonal(i)];
      if (entry > 0) {
        scale[i] = 1 / std::sqrt(entry);
        continue;
      }
      require(hasEntryInRow(rows, rows.a, i), "Mass is singular: its ", nameOfLocalRow(i),
              " is zero. ", cureOfSingularMass);
      throw InputError(text("Mass is not positive definite: its diagonal entry in ",
                            nameOfLocalRow(i), " is ", entry,
                            ". Correct it, or give the system in first-order form, as A and E."));
    }
  });
  return asColumn(scale, mass.shape());
}

}  // namespace

bool describesSecondOrder(const std::set<std::string>& given, const ProblemKind& kind) {
  const auto has = [&](const std::string& key) { return given.count(key) > 0; };
  std::string named;
  for (const OperandKind& operand : secondOrderOperands())
    if (named.empty() && has(operand.key)) named = operand.key;
  if (named.empty() && has("Rayleigh")) named = "Rayleigh";
  if (named.empty()) return false;

  require(kind.uses("Mass", false), kind.subject, " takes no second-order system, but ", named,
          " is given. Give its matrix as A, and leave ", named, " out.");
  for (const char* key : {"A", "F", "E"})
    require(!has(key), key, " belongs to a first-order system, and ", named,
            " to a second-order one. Give either A and E, or Mass, Damping and Stiffness.");
  for (const char* key : {"Mass", "Stiffness"})
    require(has(key), named, " is given, but ", key,
            " is not. A second-order system needs both Mass and Stiffness.");
  require(!has("Damping") || !has("Rayleigh"),
          "Damping and Rayleigh both give the damping. Give only one of them.");
  return true;
}

// Conjugate gradients from a random vector, which need no factorization. While all curvatures are
// positive, the residual cannot shrink along an eigenvector whose eigenvalue is not positive. So a
// small residual rules such an eigenvalue out.
bool confirmPositiveMass(const System& mass,
                         const std::function<std::string(int)>& nameOfLocalRow) {
  const Block scale = unitDiagonalScale(mass, nameOfLocalRow);
  const auto timesSymmetricPart = [&](const Block& x) {
    const Block scaled = scaledRows(x, scale), image = mass.applyA(scaled, false);
    if (!mass.isSymmetric()) image.storage().update(0.5, mass.applyA(scaled, true).storage(), 0.5);
    return scaledRows(image, scale);
  };
  const Block residual = randomBlock(mass.shape(), 1, massSeed), direction = residual.copy();
  const double rounding = roundingOfQuotient * residual.storage().epsilon();
  const char* subject = mass.isSymmetric() ? "Mass" : "The symmetric part of Mass";
  double squaredResidual = dot(residual, residual);
  for (int step = 0; step < mostMassSteps; ++step) {
    const Block image = timesSymmetricPart(direction);
    const double curvature = dot(direction, image);
    const double quotient = curvature / dot(direction, direction);
    require(quotient >= -rounding, subject,
            " is indefinite: with its diagonal scaled to 1, it has an eigenvalue of at most ",
            quotient, ". Correct it, or give the system in first-order form, as A and E.");
    require(quotient > rounding, subject, " is not positive definite: a motion has no kinetic ",
            "energy to working precision, as when the matrix is singular. ", cureOfSingularMass);
    addScaled(residual, -squaredResidual / curvature, image);
    const double next = dot(residual, residual);
    if (std::sqrt(next) <= negligibleComponent) return true;
    direction.storage().update(1, residual.storage(), next / squaredResidual);
    squaredResidual = next;
  }
  return false;
}

}  // namespace RGADI::Details
