#include "DenseSystems.hpp"

#include <numeric>

namespace RGADI::Testing {
namespace {

Matrix constantTerm(const DenseSystem& s) {
  return transposeTimes(s.C, s.Q.empty() ? s.C : s.Q * s.C);
}

Matrix gain(const DenseSystem& s) {
  if (s.B.empty()) return {0, s.order()};
  return s.R.empty() ? s.B.transposed() : inverse(s.R) * s.B.transposed();
}

Matrix residualOf(const DenseSystem& s, const Matrix& X) {
  const Matrix XE = s.E.empty() ? X : X * s.E;
  Matrix residual = plusTranspose(transposeTimes(s.A, XE)) + constantTerm(s);
  if (!s.B.empty()) residual -= transposeTimes(XE, s.B) * (gain(s) * XE);
  return residual;
}

/// Y with A^T Y + Y A + H = 0 for a stable A: the sign of [A, 0; H, -A^T] is [-I, 0; 2 Y, I].
Matrix lyapunovBySign(Matrix A, Matrix H) {
  for (int step = 0; step < 100 && frobeniusNorm(A + Matrix::identity(A.rows())) > 1e-15; ++step) {
    const Matrix Ai = inverse(A);
    const double c = step < 8 ? std::sqrt(frobeniusNorm(Ai) / frobeniusNorm(A)) : 1;
    H = 0.5 * (c * H + (1 / c) * transposeTimes(Ai, H * Ai));
    A = 0.5 * (c * A + (1 / c) * Ai);
  }
  return 0.5 * symmetricPart(H);
}

/// Y with A^T Y + Y A - Y G Y + H = 0: the Hamiltonian's sign S has (S + I) [I; Y] = 0.
Matrix riccatiBySign(const Matrix& A, const Matrix& G, const Matrix& H) {
  const int n = A.rows();
  Matrix S = A.resized(2 * n, 2 * n);
  S.setBlock(0, n, -1.0 * G);
  S.setBlock(n, 0, -1.0 * H);
  S.setBlock(n, n, -1.0 * A.transposed());
  for (int step = 0; step < 60; ++step) {
    const Matrix Si = inverse(S);
    if (relativeError(Si, S) < 1e-13) break;
    const double c = std::sqrt(frobeniusNorm(Si) / frobeniusNorm(S));
    S = 0.5 * (c * S + (1 / c) * Si);
  }
  S += Matrix::identity(2 * n);
  const Matrix R = triangularFactor(sideBySide(S.columnRange(n, n), S.columnRange(0, n)));
  return symmetricPart(-1.0 * inverse(R.block(0, 0, n, n)) * R.block(0, n, n, n));
}

}  // namespace

DenseSystem DenseSystem::dual() const {
  return {A.transposed(), E.transposed(), C.transposed(), B.transposed(), {}, {}, {}, {}};
}

DenseSystem DenseSystem::withoutInputs() const { return {A, E, {}, C, Q, {}, {}, {}}; }

Matrix Random::matrix(int rows, int columns) {
  Matrix a(rows, columns);
  for (double& value : a.values()) value = uniform(-1, 1);
  return a;
}

Matrix Random::positiveDefinite(int order) {
  const Matrix root = matrix(order, order);
  return (1.0 / order) * timesTranspose(root, root) + 0.2 * Matrix::identity(order);
}

Matrix rowsOf(const std::vector<std::vector<double>>& rows) {
  Matrix a(static_cast<int>(rows.size()), static_cast<int>(rows.front().size()));
  for (int i = 0; i < a.rows(); ++i)
    for (int j = 0; j < a.columns(); ++j) a(i, j) = rows[i][j];
  return a;
}

Matrix banded(int order, const std::vector<double>& diagonals) {
  const int half = static_cast<int>(diagonals.size()) / 2;
  Matrix a(order, order);
  for (int i = 0; i < order; ++i)
    for (int j = std::max(0, i - half); j <= std::min(order - 1, i + half); ++j)
      a(i, j) = diagonals[j - i + half];
  return a;
}

Matrix blockDiagonal(const Matrix& first, const Matrix& second) {
  Matrix a = first.resized(first.rows() + second.rows(), first.columns() + second.columns());
  a.setBlock(first.rows(), first.columns(), second);
  return a;
}

DenseSystem withRandomPorts(const Matrix& A, int inputs, int outputs) {
  Random random(A.rows());
  DenseSystem system;
  system.A = A;
  system.B = random.matrix(A.rows(), inputs);
  system.C = random.matrix(outputs, A.rows());
  return system;
}

DenseSystem gridSystem(int side, double peclet) {
  const Matrix line = banded(side, {1 + peclet, -2, 1 - peclet});
  Matrix A = kroneckerWithIdentity(banded(side, {1, -2, 1}), side);
  for (int i = 0; i < side; ++i)
    A.setBlock(i * side, i * side, A.block(i * side, i * side, side, side) + line);
  return withRandomPorts(static_cast<double>(side * side) * A, 2, 2);
}

DenseSystem gridSystemWithMass(int side, double peclet) {
  DenseSystem system = gridSystem(side, peclet);
  system.E = banded(side * side, {0.25, 1, 0.1});
  return system;
}

Matrix oscillators(int count, double damping) {
  Matrix A(2 * count, 2 * count);
  for (int i = 0; i < count; ++i) {
    const double frequency = i + 1;
    A.setBlock(2 * i, 2 * i, rowsOf({{0, 1}, {-frequency * frequency, -2 * damping * frequency}}));
  }
  return A;
}

std::pair<DenseSystem, Matrix> DenseSystem::withoutCrossTerm() const {
  const int n = order(), m = B.columns(), p = C.rows();
  const Matrix q = Q.empty() ? Matrix::identity(p) : Q, d = D.resized(p, m);
  const Matrix cross = S.resized(n, m) + transposeTimes(C, q * d);
  DenseSystem plain = *this;
  plain.R = (R.empty() ? Matrix::identity(m) : R) + transposeTimes(d, q * d);
  const Matrix K = inverse(plain.R) * cross.transposed();
  plain.A = A - B * K;
  plain.C = Matrix::identity(n);
  plain.Q = transposeTimes(C, q * C) - cross * K;
  plain.D = plain.S = {};
  return {plain, K};
}

Matrix shuffling(int order, unsigned seed) {
  std::vector<int> place(order);
  std::iota(place.begin(), place.end(), 0);
  Random random(seed);
  for (int i = order - 1; i > 0; --i) std::swap(place[i], place[random.integer(0, i)]);
  Matrix permutation(order, order);
  for (int i = 0; i < order; ++i) permutation(i, place[i]) = 1;
  return permutation;
}

Matrix referenceSolution(const DenseSystem& system) {
  // In Y = E^T X E the equation is the standard one, for E^-1 A and E^-1 B.
  const Matrix Ei = inverse(system.mass()), A = Ei * system.A, H = constantTerm(system);
  Matrix Y(A.rows(), A.rows()), G = Y;
  if (!system.B.empty()) {
    G = timesTranspose(Ei * system.B * gain(system), Ei);
    Y = riccatiBySign(A, G, H);
  }
  for (int newtonStep = 0; newtonStep < 2; ++newtonStep)
    Y += lyapunovBySign(A - G * Y, plusTranspose(Y * A) - Y * G * Y + H);
  return transposeTimes(Ei, Y * Ei);
}

double relativeResidual(const DenseSystem& system, const Matrix& X) {
  const double constant = symmetricNorm2(constantTerm(system));
  return symmetricNorm2(residualOf(system, X)) / (constant > 0 ? constant : 1);
}

Matrix feedbackOf(const DenseSystem& system, const Matrix& X) {
  return gain(system) * X * system.mass();
}

double abscissa(const DenseSystem& system, const Matrix& K) {
  return Details::rightmost(eigen(inverse(system.mass()) * (system.A - system.B * K), false).values)
      .real();
}

double relativeError(const Matrix& computed, const Matrix& exact) {
  const double size = frobeniusNorm(exact);
  return frobeniusNorm(computed - exact) / (size > 0 ? size : 1);
}

Matrix inverse(const Matrix& a) { return Details::Lu(a).solve(Matrix::identity(a.rows())); }

}  // namespace RGADI::Testing
