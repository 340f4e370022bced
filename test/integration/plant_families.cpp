// Seeded plants with the difficulties that real ones have, alone and joined to a plate that is too
// large for a dense solve. Every run must converge, and is judged in extended precision.
#include <cstdlib>

#include "PlantChecks.hpp"

namespace {

using namespace RGADI::Testing;
using RGADI::Equation;

double spread(Random& random, double low, double high) {
  return std::pow(10, random.uniform(low, high));
}

DenseSystem withPorts(Random& random, const Matrix& A) {
  const int inputs = random.integer(2, 3), outputs = random.integer(1, 3);
  const Matrix B = random.matrix(A.rows(), inputs);
  return plant(A, B, random.matrix(outputs, A.rows()));
}

DenseSystem denseOfOrder(Random& random, bool stable, int n) {
  const Matrix A = random.matrix(n, n);
  const double wanted = stable ? -random.uniform(0.1, 1) : random.uniform(-0.5, 0.5);
  return withPorts(random, A + (wanted - RGADI::Details::rightmost(eigen(A, false).values).real()) *
                                   Matrix::identity(n));
}

DenseSystem dense(Random& random, bool stable) {
  return denseOfOrder(random, stable, random.integer(3, 7));
}

/// A stiff triangle in which half of the couplings are absent.
DenseSystem oneWay(Random& random, bool stable) {
  const int n = random.integer(3, 8),
            unstable = stable || random.chance(0.5) ? -1 : random.integer(0, n - 1);
  Matrix A(n, n);
  for (int i = 0; i < n; ++i) {
    A(i, i) = (i == unstable ? 1 : -1) * spread(random, -3, 4);
    for (int j = i + 1; j < n; ++j)
      A(i, j) = random.chance(0.5) ? A(i, i) * random.uniform(-0.5, 0.5) : 0;
  }
  return withPorts(random, A);
}

DenseSystem lags(Random& random, bool /*stable*/) {
  std::vector<double> rates(random.integer(3, 6));
  for (double& rate : rates) rate = spread(random, -4, 3);
  DenseSystem system = lagsInSeries(rates);
  system.B *= rates.front();
  if (random.chance(0.4)) system.C = unitVector(system.order(), system.order() - 1).transposed();
  return system;
}

/// A slow plant behind fast actuators and before a sensor, with a disturbance that no input
/// reaches.
DenseSystem withActuators(Random& random, bool stable) {
  const DenseSystem core = denseOfOrder(random, stable, random.integer(3, 4));
  const int n = core.order(), m = core.B.columns(), all = n + m + 2;
  const double rate = spread(random, 1, 4);
  std::vector<double> rates(m, -rate);
  rates.insert(rates.end(), {-spread(random, -3, 0), -rate / 3});
  DenseSystem system = plant(blockDiagonal(core.A, Matrix::diagonal(rates)), Matrix(all, m),
                             core.C.resized(core.C.rows() + 1, all));
  system.A.setBlock(0, n, sideBySide(core.B, random.matrix(n, 1)));
  system.A.setBlock(all - 1, 0, rate / 3 * core.C.rowRange(0, 1));
  system.B.setBlock(n, 0, rate * Matrix::identity(m));
  system.C(core.C.rows(), all - 1) = 1;
  return system;
}

/// A lightly damped resonance that the outputs hardly see.
DenseSystem faintMode(Random& random, bool stable) {
  const double frequency = spread(random, -1, 3), decay = frequency * spread(random, -6, -2);
  const Matrix mode = resonance(frequency, stable || random.chance(0.5) ? decay : -decay);
  DenseSystem system = withPorts(random, blockDiagonal(mode, denseOfOrder(random, true, 3).A));
  const double faint = spread(random, -7, -2);
  system.C = system.C.scaledColumns({faint, faint, 1, 1, 1});
  return system;
}

/// Masses and springs with light Rayleigh damping.
DenseSystem masses(Random& random, bool /*stable*/) {
  const int n = random.integer(2, 4);
  Matrix K(n + 2, n + 2), M(n, n), A(2 * n, 2 * n);
  for (int i = 0; i <= n; ++i)
    K.setBlock(i, i, K.block(i, i, 2, 2) + spread(random, 0, 5) * rowsOf({{1, -1}, {-1, 1}}));
  K = K.block(1, 1, n, n);
  for (int i = 0; i < n; ++i) M(i, i) = spread(random, -2, 2);
  const double ofMass = spread(random, -4, -1), ofStiffness = spread(random, -7, -3);
  A.setBlock(0, n, Matrix::identity(n));
  A.setBlock(n, 0, -1.0 * sideBySide(K, ofMass * M + ofStiffness * K));
  DenseSystem system = withPorts(random, A);
  system.E = blockDiagonal(Matrix::identity(n), M);
  system.B.setBlock(0, 0, Matrix(n, system.B.columns()));
  system.C.setBlock(0, n, Matrix(system.C.rows(), n));
  return system;
}

DenseSystem weights(Random& random, bool stable) {
  DenseSystem system = dense(random, stable);
  system.Q = Matrix::identity(system.C.rows());
  system.R = Matrix::identity(system.B.columns());
  for (Matrix* weight : {&system.Q, &system.R})
    for (int i = 0; i < weight->rows(); ++i) (*weight)(i, i) = spread(random, -4, 4);
  return system;
}

DenseSystem feedthrough(Random& random, bool stable) {
  DenseSystem system = dense(random, stable);
  system.D = random.matrix(system.C.rows(), system.B.columns());
  system.D *= spread(random, -2, 1.5);
  system.R = spread(random, -3, 1) * Matrix::identity(system.B.columns());
  return system;
}

/// Index 1: the last unknowns have no derivative.
DenseSystem algebraic(Random& random, bool stable) {
  const DenseSystem core = dense(random, stable);
  const int n = core.order(), k = random.integer(1, 3);
  const Matrix A12 = random.matrix(n, k), A21 = random.matrix(k, n),
               A22 = svd(random.matrix(k, k)).U;
  DenseSystem system =
      plant(blockDiagonal(core.A + A12 * transposeTimes(A22, A21), A22),
            core.B.resized(n + k, core.B.columns()), core.C.resized(core.C.rows(), n + k));
  system.A.setBlock(0, n, A12);
  system.A.setBlock(n, 0, A21);
  system.E = Matrix::identity(n).resized(n + k, n + k);
  return system;
}

/// Powers of two, so that the plant stays exactly the same.
Units randomUnits(Random& random, const DenseSystem& system) {
  Units units = Units::same(system.order());
  const int widest = random.integer(3, 20);
  for (int i = 0; i < system.order(); ++i) {
    units.unknowns[i] = std::ldexp(1, random.integer(-widest, widest));
    units.equations[i] =
        system.E.empty() ? 1 / units.unknowns[i] : std::ldexp(1, random.integer(-widest, widest));
  }
  return units;
}

/// The seeds go through the three jobs at the three places, first in the plant's own units and then
/// in others. A well-conditioned plant must come out right in its own units too.
void checkFamily(DenseSystem (*family)(Random&, bool), bool wellConditioned,
                 Teuchos::FancyOStream& out, bool& success) {
  const char* wanted = std::getenv("RGADI_RANDOM_PLANTS");
  const int ranks = Teuchos::DefaultComm<int>::getComm()->getSize();
  for (int seed = 0; seed < (wanted != nullptr ? std::stoi(wanted) : 36);
       seed += ranks == 1 ? 1 : 7) {
    Random random(seed);
    const int job = seed % 3;
    const auto place = static_cast<Place>(seed / 3 % 3);
    DenseSystem system = family(random, job != 1);
    const Units units =
        seed / 9 % 2 == 0 ? Units::same(system.order()) : randomUnits(random, system);
    out << "seed " << seed << "\n";
    if (job == 2) {
      system.D = {};
      TEST_RIGHT_REDUCTION(place, units.of(system));
      continue;
    }
    const Errors errors =
        TEST_RIGHT_ANSWER(place, job == 1 ? Equation::Riccati : Equation::Lyapunov, system, units);
    if (wellConditioned) TEST_COMPARE(errors.own, <=, 1e-5);
  }
}

TEUCHOS_UNIT_TEST(Plants, Dense) { checkFamily(dense, true, out, success); }
TEUCHOS_UNIT_TEST(Plants, OneWayCouplings) { checkFamily(oneWay, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, LagsInSeries) { checkFamily(lags, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, ActuatorsAndSensors) { checkFamily(withActuators, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, AFaintResonance) { checkFamily(faintMode, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, MassesAndSprings) { checkFamily(masses, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, WeightsOfManyDecades) { checkFamily(weights, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, Feedthrough) { checkFamily(feedthrough, false, out, success); }
TEUCHOS_UNIT_TEST(Plants, AlgebraicUnknowns) { checkFamily(algebraic, true, out, success); }

}  // namespace
