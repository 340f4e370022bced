#include "PreciseAnswers.hpp"

#include <algorithm>
#include <cmath>

namespace RGADI::Testing {

namespace {

#ifdef __SIZEOF_FLOAT128__
using Wide = __float128;
#else
using Wide = long double;
#endif

struct Precise {
  Precise(int m, int n) : rows(m), columns(n), values(static_cast<std::size_t>(m) * n) {}
  Precise(const Matrix& a)  // NOLINT(google-explicit-constructor)
      : rows(a.rows()), columns(a.columns()), values(a.values().begin(), a.values().end()) {}

  Wide& operator()(int i, int j) { return values[i + rows * j]; }
  Wide operator()(int i, int j) const { return values[i + rows * j]; }

  Precise transposed() const {
    Precise result(columns, rows);
    for (int j = 0; j < columns; ++j)
      for (int i = 0; i < rows; ++i) result(j, i) = (*this)(i, j);
    return result;
  }

  Matrix rounded() const {
    Matrix result(rows, columns);
    std::copy(values.begin(), values.end(), result.data());
    return result;
  }

  int rows, columns;
  std::vector<Wide> values;
};

Precise operator+(Precise a, const Precise& b) {
  std::transform(a.values.begin(), a.values.end(), b.values.begin(), a.values.begin(),
                 std::plus<>());
  return a;
}

Precise operator-(Precise a, const Precise& b) {
  std::transform(a.values.begin(), a.values.end(), b.values.begin(), a.values.begin(),
                 std::minus<>());
  return a;
}

Precise operator*(const Precise& a, const Precise& b) {
  Precise c(a.rows, b.columns);
  for (int j = 0; j < c.columns; ++j)
    for (int k = 0; k < a.columns; ++k)
      for (int i = 0; i < c.rows; ++i) c(i, j) += a(i, k) * b(k, j);
  return c;
}

/// a^-1 b
Precise solved(Precise a, Precise b) {
  const int n = a.rows;
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k; i < n; ++i)
      if (a(i, k) * a(i, k) > a(pivot, k) * a(pivot, k)) pivot = i;
    for (int j = 0; j < n; ++j) std::swap(a(k, j), a(pivot, j));
    for (int j = 0; j < b.columns; ++j) std::swap(b(k, j), b(pivot, j));
    for (int i = k + 1; i < n; ++i) {
      const Wide factor = a(i, k) / a(k, k);
      for (int j = k + 1; j < n && factor != 0; ++j) a(i, j) -= factor * a(k, j);
      for (int j = 0; j < b.columns; ++j) b(i, j) -= factor * b(k, j);
    }
  }
  for (int j = 0; j < b.columns; ++j)
    for (int k = n - 1; k >= 0; --k) {
      b(k, j) /= a(k, k);
      for (int i = 0; i < k; ++i) b(i, j) -= a(i, k) * b(k, j);
    }
  return b;
}

/// The y of f^T y + y f = c.
Precise lyapunovSolution(const Precise& f, Precise c) {
  const int n = f.rows;
  Precise kronecker(n * n, n * n), right(n * n, 1);
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i)
      for (int k = 0; k < n; ++k) {
        kronecker(i + n * j, k + n * j) += f(k, i);
        kronecker(i + n * j, i + n * k) += f(k, j);
      }
  right.values = c.values;
  c.values = solved(kronecker, right).values;
  return c;
}

/// x' = a x + b u, y = c x, for a plant whose ports have no algebraic part.
struct StateSpace {
  explicit StateSpace(const DenseSystem& plant) {
    const Matrix E = plant.mass(), &A = plant.A;
    while (n < plant.order() && E(n, n) != 0) ++n;
    const int k = plant.order() - n;
    e = E.resized(n, n);
    a = solved(e, A.resized(n, n) - Precise(A.block(0, n, n, k)) *
                                        solved(A.block(n, n, k, k), A.block(n, 0, k, n)));
    b = solved(e, plant.B.resized(n, plant.B.columns()));
    c = plant.C.columnRange(0, n);
  }

  /// c (i frequency - a)^-1 b in real form.
  Matrix response(double frequency) const {
    Precise shifted(2 * n, 2 * n), right(2 * n, b.columns);
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) shifted(i, j) = shifted(n + i, n + j) = -a(i, j);
      shifted(n + i, i) = frequency;
      shifted(i, n + i) = -frequency;
      for (int j = 0; j < b.columns; ++j) right(i, j) = b(i, j);
    }
    const Matrix C = c.rounded(), both = (blockDiagonal(C, C) * solved(shifted, right)).rounded();
    return realForm(both.rowRange(0, c.rows), both.rowRange(c.rows, c.rows));
  }

  int n = 0;
  Precise e{0, 0}, a{0, 0}, b{0, 0}, c{0, 0};
};

Matrix diagonalOf(std::vector<double> values, int count, int power) {
  values.resize(count);
  for (double& value : values) value = std::pow(value, power);
  return Matrix::diagonal(values);
}

double normOf(const Precise& a) { return norm2(a.rounded()); }

}  // namespace

DenseSystem Units::of(DenseSystem plant) const {
  const Matrix left = Matrix::diagonal(equations);
  plant.A = (left * plant.A).scaledColumns(unknowns);
  if (!plant.E.empty()) plant.E = (left * plant.E).scaledColumns(unknowns);
  if (!plant.B.empty()) plant.B = left * plant.B;
  plant.C = plant.C.scaledColumns(unknowns);
  return plant;
}

// With y = E^T X E the equation is f^T y + y f - y g y + w = 0. Newton's method from the result
// leads to the solution next to it, which is the stabilizing one if the result's loop is stable.
Errors errorsOf(const DenseSystem& plant, const Units& units, Place place, const Outcome& outcome) {
  const bool riccati = !outcome.K.empty();
  const StateSpace s(riccati ? plant : plant.withoutInputs());
  const int n = s.n, m = s.b.columns, p = s.c.rows;
  const Precise q = plant.Q.empty() ? Matrix::identity(p) : plant.Q, d = plant.D.resized(p, m);
  const Precise r =
      (plant.R.empty() || !riccati ? Matrix::identity(m) : plant.R) + d.transposed() * q * d;
  const Precise crossGain = solved(r, d.transposed() * q * s.c),
                outputs = s.c.transposed() * q * s.c;
  const Precise f = s.a - s.b * crossGain, g = s.b * solved(r, s.b.transposed()),
                w = outputs - crossGain.transposed() * r * crossGain;
  const auto residualOf = [&](const Precise& y) {
    return f.transposed() * y + y * f - y * g * y + w;
  };

  const Precise toOwn = diagonalOf(units.equations, n, 1),
                toGiven = diagonalOf(units.equations, n, -1),
                unknowns = diagonalOf(units.unknowns, n, 1);
  const Precise Z = toOwn * outcome.Z.rowRange(0, n),
                X = Z * Matrix::diagonal(outcome.signs) * Z.transposed();
  const Precise found = s.e.transposed() * X * s.e;
  Precise y = found;
  for (int step = 0; step < 2; ++step) y = y - lyapunovSolution(f - g * y, residualOf(y));
  const Precise exact = solved(s.e.transposed(), solved(s.e.transposed(), y).transposed());

  const bool beside = place == Place::Beside;
  const double plate =
      beside ? std::pow(frobeniusNorm(outcome.Z.rowRange(plant.order(), plateOrder)), 2) : 0;
  const auto errorOfX = [&](const Precise& scale) {
    return normOf(scale * (X - exact) * scale) / std::max(normOf(scale * exact * scale), plate);
  };
  const auto given = [&](const Precise& term) { return normOf(unknowns * term * unknowns); };
  Errors errors{
      given(residualOf(found)) / std::max(std::min(given(outputs), given(w)), beside ? 0.3 : 0.0),
      errorOfX(toGiven), errorOfX(Matrix::identity(n)), 0};
  Precise loop = s.a;
  if (riccati) {
    const Precise K = outcome.K.resized(m, n) * Precise(diagonalOf(units.unknowns, n, -1)),
                  exactK = solved(r, s.b.transposed() * y) + crossGain;
    errors.given = std::max(errors.given, normOf((K - exactK) * unknowns) / norm2(outcome.K));
    errors.own = std::max(errors.own, normOf(K - exactK) / std::max(normOf(exactK), plate));
    loop = loop - s.b * K;
  }
  errors.abscissa = Details::rightmost(eigen(loop.rounded(), false).values).real();
  return errors;
}

ResponseError responseErrorOf(const DenseSystem& plant, const DenseSystem& reduced) {
  DenseSystem ownPorts = reduced;
  ownPorts.B = reduced.B.columnRange(0, plant.B.columns());
  ownPorts.C = reduced.C.rowRange(0, plant.C.rows());
  const StateSpace full(plant), small(ownPorts);
  std::vector<double> frequencies{0};
  for (const StateSpace* system : {&full, &small})
    for (const Complex pole : eigen(system->a.rounded(), false).values)
      if (pole.imag() >= 0)
        frequencies.insert(frequencies.end(), {pole.imag(), std::abs(pole) / 2});
  ResponseError result{0, 0};
  for (const double frequency : frequencies) {
    const Matrix value = full.response(frequency);
    result = {std::max(result.error, norm2(value - small.response(frequency))),
              std::max(result.gain, norm2(value))};
  }
  return result;
}

}  // namespace RGADI::Testing
