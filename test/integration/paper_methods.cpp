// Each method against its recurrence as Zhang and Xun print it, and against their figures.
#include "SolverChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

using RGADI::Details::text;

/// The paper's F^T X + X F = Q, into which E is folded.
struct PaperForm {
  explicit PaperForm(const DenseSystem& system)
      : F(-1.0 * system.A * inverse(system.mass())),
        Ct(transposeTimes(inverse(system.mass()), system.C.transposed())),
        I(Matrix::identity(system.order())) {}

  /// Its equation (12).
  Matrix gadiStep(const Matrix& X, double alpha, double omega) const {
    const Matrix half =
        inverse(alpha * I + F.transposed()) * (X * (alpha * I - F) + timesTranspose(Ct, Ct));
    return (X * (F - (1 - omega) * alpha * I) + (2 - omega) * alpha * half) *
           inverse(alpha * I + F);
  }

  /// Its equation (8), which with alpha = beta is (6).
  Matrix adiStep(const Matrix& X, double alpha, double beta) const {
    const Matrix Q = timesTranspose(Ct, Ct);
    const Matrix half = inverse(F.transposed() + alpha * I) * (Q - X * (F - alpha * I));
    return (Q - (F.transposed() - beta * I) * half) * inverse(F + beta * I);
  }

  /// The ADI steps with a shift and its conjugate: the error is multiplied by T on both sides.
  Matrix pairStep(const Matrix& X, const Matrix& exact, Complex shift) const {
    const Matrix even = F * F + std::norm(shift) * I, odd = 2 * shift.real() * F;
    const Matrix T = (even - odd) * inverse(even + odd);
    return exact + transposeTimes(T, (X - exact) * T);
  }

  Matrix F, Ct, I;
};

DenseSystem skewSystem(bool withMass) {
  DenseSystem system = withRandomPorts(banded(24, {2, -9, -3}), 1, 2);
  if (withMass) system.E = banded(24, {0.3, 1, -0.1});
  return system;
}

Settings steps(const char* method, int count, const std::string& shifts, double omega = 0) {
  return {{"Method", method},
          {"Maximum Iterations", text(count)},
          {"Shifts/Values", shifts},
          {"Omega", text(omega)},
          {"Convergence Tolerance", "1e-300"}};
}

TEUCHOS_UNIT_TEST(Paper, GadiAndRGadiGiveThePrintedIterates) {
  for (const bool withMass : {false, true})
    for (const double omega : {0.0, 0.015, 1.0, 1.9})
      for (const auto& [list, shifts] :
           {std::pair{"{14}", std::vector{14.0}}, {"{3, 25, 9}", {3, 25, 9}}}) {
        const DenseSystem system = skewSystem(withMass).withoutInputs();
        const PaperForm paper(system);
        Matrix X = 0 * paper.I;
        for (int k = 1; k <= 5; ++k) {
          X = paper.gadiStep(X, shifts[(k - 1) % shifts.size()], omega);
          const Outcome lowRank =
              solve(Equation::Lyapunov, system, steps("R-GADI", k, list, omega));
          TEST_COMPARE(relativeError(lowRank.X, X), <=, 1e-12);
          TEST_EQUALITY(lowRank.Z.columns(), 2 * k);
          TEST_FLOATING_EQUALITY(lowRank.report.history.back(), relativeResidual(system, X), 1e-4);
          TEST_COMPARE(
              relativeError(solve(Equation::Lyapunov, system, steps("GADI", k, list, omega)).X, X),
              <=, 1e-12);
        }
      }
}

TEUCHOS_UNIT_TEST(Paper, ALongRunStopsAtTheFirstIterateWithinTheTolerance) {
  const DenseSystem system = gridSystem(6, 0).withoutInputs();
  const Outcome outcome =
      solve(Equation::Lyapunov, system, {{"Omega", "1"}, {"Shifts/Values", "{300}"}});
  TEST_MATCHES(system, outcome);
  const PaperForm paper(system);
  int needed = 0;
  for (Matrix X = 0 * paper.I; relativeResidual(system, X) > 1e-10; ++needed)
    X = paper.gadiStep(X, 300, 1);
  TEST_COMPARE(needed, >, 100);
  TEST_EQUALITY(outcome.report.iterations, needed);
}

TEUCHOS_UNIT_TEST(Paper, AConjugatePairIsDampedAsOneStep) {
  const DenseSystem system = skewSystem(true).withoutInputs();
  const PaperForm paper(system);
  const Matrix exact = referenceSolution(system);
  const std::vector<Complex> shifts{{4, 7}, {20, 0}, {2, 1e-7}};
  for (const double omega : {0.0, 0.015, 1.0, 1.9}) {
    Matrix X = 0 * paper.I;
    for (int k = 1; k <= 5; ++k) {
      const Complex shift = shifts[(k - 1) % 3];
      X = shift.imag() == 0 ? paper.gadiStep(X, shift.real(), omega)
                            : X + (1 - omega / 2) * (paper.pairStep(X, exact, shift) - X);
      const Outcome outcome = solve(Equation::Lyapunov, system,
                                    steps("R-GADI", k, "{4, 20, 2}", omega) +
                                        Settings{{"Shifts/Imaginary Parts", "{7, 0, 1e-7}"}});
      TEST_COMPARE(relativeError(outcome.X, X), <=, 1e-12);
      TEST_FLOATING_EQUALITY(outcome.report.history.back(), relativeResidual(system, X), 1e-4);
    }
  }
}

TEUCHOS_UNIT_TEST(Paper, R1AdiAndR2AdiGiveThePrintedIterates) {
  for (const bool withMass : {false, true}) {
    const DenseSystem system = skewSystem(withMass).withoutInputs();
    const PaperForm paper(system);
    Matrix one = 0 * paper.I, two = one;
    for (int k = 1; k <= 7; ++k) {
      one = paper.adiStep(one, 20, 20);
      two = paper.adiStep(two, 20, 5);
      TEST_COMPARE(
          relativeError(solve(Equation::Lyapunov, system, steps("R1-ADI", k, "{20}")).X, one), <=,
          1e-12);
      const Outcome outcome = solve(Equation::Lyapunov, system, steps("R2-ADI", k, "{20, 5}"));
      TEST_COMPARE(relativeError(outcome.twoSided, two), <=, 1e-12);
      TEST_COMPARE(relativeError(outcome.X, symmetricPart(two)), <=, 1e-12);
    }
  }
}

TEUCHOS_UNIT_TEST(Paper, NewtonMethodsGiveThePrintedIterates) {
  DenseSystem system = skewSystem(false);
  system.B *= 3;
  for (const auto& [method, omega] :
       {std::pair{"Newton R-GADI", 0.4}, {"Newton ADI", 0.0}, {"Newton GADI", 0.4}}) {
    Matrix X(24, 24);
    for (int k = 1; k <= 3; ++k) {
      // Its equation (18); only the dense method starts from the last iterate.
      const Matrix K = feedbackOf(system, X);
      DenseSystem step;
      step.A = system.A - system.B * K;
      step.C = sideBySide(K.transposed(), system.C.transposed()).transposed();
      const Outcome outcome =
          solve(Equation::Riccati, system,
                steps(method, k, "{15}", omega) +
                    Settings{{"Convergence Tolerance", "1e-9"}, {"Inexact Newton", "Never"}});
      if (std::string(method) != "Newton GADI") X *= 0;
      for (int l = 0; l < outcome.report.innerIterations.back(); ++l)
        X = PaperForm(step).gadiStep(X, 15, omega);
      TEST_EQUALITY(outcome.report.iterations, k);
      TEST_COMPARE(relativeError(outcome.X, X), <=, 1e-12);
    }
  }
}

TEUCHOS_UNIT_TEST(Paper, LinearGadiGivesThePrintedIterates) {
  DenseSystem system = withRandomPorts(banded(24, {-2, 5, 1}), 2, 1);
  const Matrix I = Matrix::identity(24);
  const double alpha = 3, omega = 0.5;
  for (const Matrix& splitting : {Matrix(), banded(24, {-2, 2.5, 0})}) {
    system.splitting = splitting;
    const Matrix M = splitting.empty() ? symmetricPart(system.A) : splitting, N = system.A - M;
    Matrix x(24, 2);
    for (int k = 1; k <= 4; ++k) {
      // Its equations (3) and (4).
      const Matrix half = inverse(alpha * I + M) * ((alpha * I - N) * x + system.B);
      x = inverse(alpha * I + N) * ((N - (1 - omega) * alpha * I) * x + (2 - omega) * alpha * half);
      const Settings settings = steps("GADI-HS", k, "{3}", omega);
      TEST_COMPARE(relativeError(solve(Equation::LinearSystem, system, settings).X, x), <=, 1e-12);
      TEST_COMPARE(relativeError(applyGadiOperator(system, settings, k), x), <=, 1e-12);
    }
  }
}

TEUCHOS_UNIT_TEST(Paper, EveryMethodChoosesItsOwnShifts) {
  const DenseSystem system = gridSystemWithMass(7, 1);
  for (const char* strategy : {"Auto", "Geometric Mean", "Largest Singular Value"}) {
    const Settings shifts{{"Shifts/Strategy", strategy}};
    for (const char* method : {"R-GADI", "R1-ADI", "R2-ADI", "GADI"})
      TEST_MATCHES(system,
                   solve(Equation::Lyapunov, system, shifts + Settings{{"Method", method}}));
    for (const char* method : {"Newton R-GADI", "Newton ADI", "Newton GADI", "RADI"})
      TEST_MATCHES(system, solve(Equation::Riccati, system, shifts + Settings{{"Method", method}}));
  }
  TEST_MATCHES(system, solve(Equation::Lyapunov, system, {{"Omega", "1"}}));
  TEST_MATCHES(system, solve(Equation::Riccati, system, {{"Omega", "1"}}));
}

TEUCHOS_UNIT_TEST(Paper, GadiHsSolvesConvectionDiffusionOfEitherSign) {
  for (const double sign : {1.0, -1.0}) {
    DenseSystem system = gridSystem(12, 2);
    system.A *= sign;
    const Outcome outcome = solve(Equation::LinearSystem, system);
    TEST_EQUALITY(outcome.status(), "converged");
    TEST_COMPARE(relativeError(outcome.X, inverse(system.A) * system.B), <=, 1e-8);
  }
  // Here the symmetric part is indefinite.
  TEST_EQUALITY(solveGallery(Equation::LinearSystem, "convdiff2d", 30).status(), "converged");
}

const Settings papersParameters{{"Omega", "0.015"}, {"Shifts/Strategy", "Largest Singular Value"}};

TEUCHOS_UNIT_TEST(Paper, LyapunovReferenceValues) {
  const Settings settings = papersParameters + Settings{{"Convergence Tolerance", "1e-15"}};
  for (const auto& [n, count, residual] :
       {std::tuple{128, 10, 6.23e-16}, {256, 10, 3.12e-16}, {4096, 9, 2.98e-16}}) {
    const RGADI::Report report =
        solveGallery(Equation::Lyapunov, "tridiag-skew", n, settings).report;
    TEST_EQUALITY(report.iterations, count);
    TEST_FLOATING_EQUALITY(report.history.back(), residual, 5e-3);
  }
  const auto history =
      solveGallery(Equation::Lyapunov, "tridiag-weak", 1024, settings).report.history;
  for (const auto& [step, residual] :
       {std::pair{4, 3.16e-9}, {5, 2.37e-11}, {6, 1.78e-13}, {7, 1.33e-15}})
    TEST_FLOATING_EQUALITY(history.at(step - 1), residual, 5e-3);
}

TEUCHOS_UNIT_TEST(Paper, RiccatiReferenceValues) {
  const Settings settings =
      papersParameters + Settings{{"Method", "Newton R-GADI"}, {"Convergence Tolerance", "1e-13"}};
  for (const auto& [name, n, history, trace] :
       {std::tuple{"tridiag-care", 128, std::vector{1e-2, 9e-7}, 0.048793977079},
        {"tridiag-care", 512, {2e-1, 2e-3, 5e-7}, 0.173297562352},
        {"pentadiag-care", 128, {8e-3, 6e-7}, 0.0454235256732},
        {"pentadiag-care", 512, {1e-1, 1e-3, 2e-7}, 0.163408566244}}) {
    const Outcome outcome = solveGallery(Equation::Riccati, name, n, settings);
    TEST_EQUALITY(outcome.status(), "converged");
    TEST_EQUALITY(outcome.report.history.size(), history.size() + 1);
    // The references have one digit.
    for (std::size_t k = 0; k < history.size(); ++k)
      TEST_FLOATING_EQUALITY(outcome.report.history.at(k), history[k], 0.35);
    TEST_FLOATING_EQUALITY(std::pow(frobeniusNorm(outcome.Z), 2), trace, 2e-11);
    TEST_FLOATING_EQUALITY(std::pow(frobeniusNorm(solveGallery(Equation::Riccati, name, n).Z), 2),
                           trace, 1e-9);
  }
}

TEUCHOS_UNIT_TEST(Paper, DenseMethodsRefuseWhatDoesNotFit) {
  TEST_CONTAINS(refusalOf([] {
                  solveGallery(Equation::Lyapunov, "tridiag-skew", 100000, {{"Method", "GADI"}});
                }),
                "Set Solver/Method to R-GADI");
  TEST_CONTAINS(
      refusalOf([] {
        solveGallery(Equation::Riccati, "tridiag-care", 100000, {{"Method", "Newton GADI"}});
      }),
      "Set Solver/Method to Newton R-GADI");
}

}  // namespace
