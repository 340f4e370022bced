#include "RGADI_Damping.hpp"

#include <numeric>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

Matrix squareRootFactor(const Matrix& a) {
  const SymmetricEigen parts = symmetricEigen(a);
  std::vector<double> roots;
  for (const double value : parts.values)
    if (value > 0) roots.push_back(std::sqrt(value));
  const int kept = static_cast<int>(roots.size());
  return parts.vectors.columnRange(a.rows() - kept, kept).scaledColumns(roots);
}

/// Overwrites y with (L - shift)^-1 y, for the L of M V = N V L + W J, and returns J times that. L
/// is block lower triangular with -J_i^T J_j below its diagonal, so one running sum does it.
Complex solveWithRelation(const std::vector<Step>& steps, Complex shift, std::vector<Complex>& y) {
  Complex sum = 0;
  std::size_t i = 0;
  for (const Step& step : steps) {
    const Matrix& J = step.J;
    const auto entry = [&](int r, int c) {
      return step.S(r, c) - J(0, r) * J(0, c) - (r == c ? shift : 0.0);
    };
    const Complex first = y[i] + J(0, 0) * sum;
    if (step.columns() == 1) {
      y[i] = first / entry(0, 0);
    } else {
      const Complex second = y[i + 1] + J(0, 1) * sum, ratio = entry(1, 0) / entry(1, 1);
      y[i] = (first - entry(0, 1) * (second / entry(1, 1))) / (entry(0, 0) - entry(0, 1) * ratio);
      y[i + 1] = second / entry(1, 1) - ratio * y[i];
    }
    for (int c = 0; c < step.columns(); ++c) sum += J(0, c) * y[i++];
  }
  return sum;
}

}  // namespace

// An ADI step from the residual factor [N V, W] u adds the blocks [V, new V] T_c u to the solution.
// The relation gives (M - shift N)^-1 (N V y + W w) = V z + (M - shift N)^-1 W (w - J z), where
// z = (L - shift)^-1 y, so the one solve of the basis serves every u.
std::vector<Matrix> Damping::solutionMaps(const Step& step) const {
  const int k = Y_.rows(), q = step.columns();
  std::vector<Matrix> parts(q, Matrix(k + q, k + 1));
  const Matrix toSolution = inverseOfUpperTriangle(step.fromSolution);
  for (int u = 0; u <= k; ++u) {
    std::vector<Complex> z(k + 1);
    z[u] = 1;
    const Complex t = (u == k ? 1.0 : 0.0) - solveWithRelation(steps_, step.shift, z);
    for (int i = 0; i < k + q; ++i) {
      const Complex entry =
          i < k ? z[i] : t * Complex(toSolution(i - k, 0), q == 2 ? toSolution(i - k, 1) : 0);
      parts[0](i, u) = entry.real();
      if (q == 2) parts[1](i, u) = entry.imag();
    }
  }
  std::vector<Matrix> maps(q, Matrix(k + q, k + 1));
  for (int c = 0; c < q; ++c)
    for (int part = 0; part < q; ++part) maps[c] += step.fromSolution(part, c) * parts[part];
  return maps;
}

// With one shift, the iterate is the mean of the ADI iterates X_j for a binomial number of steps j.
Matrix Damping::Y() const {
  if (!hasOneShift()) return Y_;
  std::vector<double> atLeast(binomial_.size() - 1);
  std::partial_sum(binomial_.rbegin(), binomial_.rend() - 1, atLeast.rbegin());
  return Matrix::diagonal(atLeast);
}

Matrix Damping::gamma() const {
  if (!hasOneShift()) return gamma_;
  // W_j = W - N V J^T over the steps after j.
  const int k = J_.columns();
  std::vector<double> atMost(k + 1), weight(k + 1, 1);
  std::partial_sum(binomial_.begin(), binomial_.end(), atMost.begin());
  for (int i = 0; i < k; ++i) weight[i] = -J_(0, i);
  Matrix gamma(k + 1, k + 1);
  for (int j = 0; j <= k; ++j)
    for (int i = 0; i <= k; ++i) gamma(i, j) = weight[i] * weight[j] * atMost[std::min(i, j)];
  return gamma;
}

void Damping::advance(Complex shift) {
  const Step step = makeStep(shift, 1, Matrix(shift.imag() == 0 ? 1 : 2, 0), false);
  if (hasOneShift() && shift.imag() == 0 && (steps_.empty() || shift == steps_.back().shift)) {
    binomial_.push_back(0);
    for (std::size_t j = binomial_.size() - 1; j > 0; --j)
      binomial_[j] = (1 - theta_) * binomial_[j] + theta_ * binomial_[j - 1];
    binomial_[0] *= 1 - theta_;
  } else {
    Y_ = Y();
    gamma_ = gamma();
    binomial_.clear();
    advanceMatrices(step);
  }
  J_ = sideBySide(J_, step.J);
  steps_.push_back(step);
}

void Damping::advanceMatrices(const Step& step) {
  const int k = Y_.rows(), q = step.columns();
  // The old [N V, W] in terms of the new one: the old W is the new W - N V J^T.
  Matrix unchanged = Matrix::identity(k).resized(k + q + 1, k + 1);
  unchanged.setBlock(k, k, -1.0 * step.J.transposed());
  unchanged(k + q, k) = 1;
  Matrix stepped = unchanged;
  Matrix added(k + q, k + q);
  const std::vector<Matrix> maps = solutionMaps(step);
  for (int c = 0; c < q; ++c) {
    added += timesTranspose(maps[c] * gamma_, maps[c]);
    stepped += step.J(0, c) * maps[c].resized(k + q + 1, k + 1);
  }
  Y_ = Y_.resized(k + q, k + q) + theta_ * added;
  gamma_ = (1 - theta_) * timesTranspose(unchanged * gamma_, unchanged) +
           theta_ * timesTranspose(stepped * gamma_, stepped);
}

Matrix Damping::solutionFactor(int p) const {
  if (!hasOneShift()) return kroneckerWithIdentity(squareRootFactor(Y_), p);
  Matrix root = Y();
  for (int i = 0; i < root.rows(); ++i) root(i, i) = std::sqrt(root(i, i));
  return kroneckerWithIdentity(root, p);
}

Matrix Damping::residualFactor(int p) const {
  return kroneckerWithIdentity(squareRootFactor(gamma()), p);
}

Matrix Damping::coordinates(const Matrix& triangle, int p) const {
  const Matrix NV = triangle.columnRange(p, triangle.columns() - p);
  return sideBySide(NV,
                    triangle.columnRange(0, p) + timesTranspose(NV, kroneckerWithIdentity(J_, p)));
}

double Damping::residualNorm(const Matrix& coordinates, int p) const {
  const Matrix middle = gamma();
  const auto apply = [&](const Matrix& x) {
    Matrix column = transposeTimes(coordinates, x), folded(p, middle.rows());
    folded.values() = column.values();
    column.values() = (folded * middle).values();
    return coordinates * column;
  };
  return estimateSymmetricNorm(coordinates.rows(), apply, 1e-6);
}

}  // namespace RGADI::Details
