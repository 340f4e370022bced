#include "RGADI_Modes.hpp"

#include <algorithm>

#include "RGADI_Compression.hpp"
#include "RGADI_DenseEquations.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {
namespace {

constexpr int mostColumns = 24, mostRestarts = 5;

struct Candidate {
  Complex value;
  Block vectors;
  double residual;  ///< Relative to the large eigenvalues.
};

/// Of the Ritz pairs on the span of U that may be unstable, the most accurate.
std::optional<Candidate> bestRitzPair(const Pencil& pencil, const Block& U, double band) {
  const int k = U.columns();
  const Matrix R = triangularFactor({pencil.applyN(U), pencil.applyM(U)});
  const Matrix NU = R.block(0, 0, k, k), outside = R.block(k, k, k, k);
  const Eigen ritz = eigen(inverseOfUpperTriangle(NU) * R.block(0, k, k, k));

  std::optional<Candidate> best;
  Matrix coefficients;
  for (int i = 0; i < k; i += ritz.values[i].imag() == 0 ? 1 : 2) {
    const Complex value = ritz.values[i];
    const Matrix y = ritz.vectors.columnRange(i, value.imag() == 0 ? 1 : 2);
    const double error = frobeniusNorm(outside * y) / frobeniusNorm(NU * y);
    const double residual = error / (pencil.scale() + std::abs(value));
    if (value.real() + error < -band || (best && best->residual <= residual)) continue;
    best = {value, {}, residual};
    coefficients = y;
  }
  if (best) best->vectors = U * coefficients;
  return best;
}

/// Grows a rational Krylov space from v until a candidate is accurate or the space is full.
std::optional<Candidate> searchNear(Pencil& pencil, Complex shift, Block v, double accurate,
                                    double band) {
  const int most = static_cast<int>(std::min<long long>(mostColumns, pencil.system().order()));
  const Block U = v.create(most);
  std::optional<Candidate> candidate;
  for (int k = 0; k < most;) {
    const Block solved = pencil.solve(shift, v, 0);
    const int before = k;
    for (int j = 0; j < solved.columns() && k < most; ++j) {
      const Block u = solved.view(j, 1);
      u *= 1 / largestEntry(u);
      const double length = norm2(u);
      for (int pass = 0; pass < 2; ++pass)
        u.addProduct(U.view(0, k), -1.0 * transposeTimes(U.view(0, k), u));
      const double left = norm2(u);
      if (left > 1e-14 * length) U.view(k++, 1).assign(u, 1 / left);
    }
    if (k == before) break;
    candidate = bestRitzPair(pencil, U.view(0, k), band);
    if (candidate && candidate->residual <= accurate) break;
    v = pencil.applyN(U.view(k - 1, 1));
  }
  return candidate;
}

Mode toMode(const Pencil& pencil, const Candidate& candidate) {
  const Block U = candidate.vectors * inverseOfUpperTriangle(triangularFactor({candidate.vectors}));
  const int k = U.columns();
  const Matrix R = triangularFactor({pencil.applyN(U), pencil.applyM(U)});
  const Block byFeedback = pencil.withFeedback({}, {}).applyM(U);
  addScaled(byFeedback, -1, pencil.applyM(U));
  const double size =
      (std::abs(candidate.value) + 1e-3 * pencil.scale()) * norm2(R.block(0, 0, k, k));
  return {U, inverseOfUpperTriangle(R.block(0, 0, k, k)) * R.block(0, k, k, k), candidate.value,
          norm2(byFeedback) / size};
}

Block sumOfColumns(const Block& x) {
  Matrix weights(x.columns(), 1);
  for (int j = 0; j < x.columns(); ++j) weights(j, 0) = 1 / (1.3 + j);
  return x * weights;
}

}  // namespace

double marginalBand(const Pencil& pencil) {
  return 200 * pencil.system().shape().storage().epsilon() * pencil.scale();
}

std::optional<Mode> findUnstableMode(Pencil pencil, Complex guess, const Block& start,
                                     double band) {
  const double epsilon = start.storage().epsilon(), accurate = 20 * epsilon;
  const std::vector<Complex> factored = pencil.solves().cachedShifts();
  std::optional<Candidate> best;
  Block v = sumOfColumns(start);
  double leastOffset = std::max(1e-8 * pencil.scale(), 100 * band);
  for (int restart = 0; restart < mostRestarts; ++restart) {
    // Near enough for fast convergence, and far enough for a solvable system.
    const double offset = std::max(0.03 * std::abs(guess) / (1 + 3 * restart), leastOffset);
    Complex shift(std::max(guess.real(), 0.0) + offset, guess.imag() > offset ? guess.imag() : 0);
    if (!pencil.solves().backend().supportsComplexShifts()) shift = std::abs(shift);
    std::optional<Candidate> found;
    try {
      found = searchNear(pencil, shift, v, accurate, band);
    } catch (const Breakdown&) {
      leastOffset = 100 * offset;
      continue;
    }
    if (std::count(factored.begin(), factored.end(), shift) == 0) pencil.solves().forget(shift);
    if (!found || (best && found->residual > 0.5 * best->residual)) break;
    best = found;
    if (best->residual <= accurate) break;
    guess = best->value;
    v = pencil.applyN(sumOfColumns(best->vectors));
  }
  if (!best || best->residual > 1e5 * epsilon || best->value.real() < -band) return std::nullopt;
  return toMode(pencil, *best);
}

bool isReachable(const Mode& mode, const Block& B) {
  // Input by input, since their units may differ.
  const Matrix b = transposeTimes(mode.U, B), gram = transposeTimes(B, B);
  for (int j = 0; j < b.columns(); ++j)
    if (frobeniusNorm(b.columnRange(j, 1)) > 1e-9 * std::sqrt(gram(j, j))) return true;
  return mode.feedbackShare > 1e-6;
}

Block mirror(const Mode& mode, const Block& B, double margin) {
  // Bernoulli's equation on the mode: X = U P^-1 U^T, where P T + T^T P = b b^T and T = Theta +
  // margin.
  const Matrix b = transposeTimes(mode.U, B);
  const Matrix T = mode.Theta + margin * Matrix::identity(b.rows());
  const std::optional<Matrix> R =
      cholesky(LyapunovSolver(-1.0 * T.transposed()).solve(timesTranspose(b, b)));
  if (!R) throw Breakdown(text("B hardly reaches the unstable eigenvalue ", describe(mode.value)));
  return mode.U * inverseOfUpperTriangle(*R);
}

std::string describe(Complex eigenvalue) {
  if (eigenvalue.imag() == 0) return text(eigenvalue.real());
  return text(eigenvalue.real(), " +- ", std::abs(eigenvalue.imag()), "i");
}

}  // namespace RGADI::Details
