#include "RGADI_Pencil.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Refinement.hpp"

namespace RGADI::Details {
namespace {

/// A feedback's solve gains about a digit, or is left out if the feedback takes less than the
/// second share of the tolerance.
constexpr double loosestFeedbackSolve = 0.2, negligibleFeedback = 0.5;
/// A kept solve serves until it is this much too loose.
constexpr double feedbackSolveSlack = 3;
/// The loss of one digit is within the margins of the tolerances.
constexpr double harmlessMagnification = 10;
/// Refinement that works gains a digit a step, and is done in three.
constexpr double gainOfRefinement = 0.1;
constexpr int mostRefinementSteps = 3;
/// Below this, rounding alone would fail the check of a solve by the adjoint.
constexpr double finestAdjointSolve = 1e-13;
constexpr int columnsOfASweep = 8;

template <class List>
auto entryFor(List& solved, Complex shift) {
  return std::find_if(solved.begin(), solved.end(),
                      [&](const auto& entry) { return entry.shift == shift; });
}

/// The columns of a solution that belong to `count` right-hand sides from `first` on.
Block solutionColumns(const Block& x, int first, int count, bool complex) {
  if (!complex) return x.view(first, count);
  return sideBySide(x.view(first, count), x.view(x.columns() / 2 + first, count));
}

/// B^T x, in real form if x is complex.
Matrix projected(const Block& B, const Block& x, bool complex) {
  Matrix product = transposeTimes(B, x);
  if (!complex) return product;
  const int half = x.columns() / 2;
  return realForm(product.columnRange(0, half), product.columnRange(half, half));
}

}  // namespace

Pencil Pencil::withFeedback(const Block& G, const Block& B) const {
  Pencil closed = bare();
  closed.fixedG_ = fixedG_;
  closed.G_ = G.empty() ? fixedG_ : G;
  if (!G.empty() && !fixedG_.empty())
    closed.G_ = plusProduct(fixedG_, G, Matrix::identity(G.columns()));
  if (closed.G_.empty()) return closed;
  closed.B_ = G.empty() ? B_ : B;
  const bool sameInputs = !B_.empty() && &B_.storage() == &closed.B_.storage();
  closed.solvedInputs_ = sameInputs ? solvedInputs_ : std::make_shared<std::list<SolvedInputs>>();
  return closed;
}

Pencil Pencil::withFixedFeedback(const Block& G, const Block& B) const {
  Pencil closed = withFeedback(G, B);
  closed.fixedG_ = closed.G_;
  return closed;
}

Pencil Pencil::adjoint() const { return Pencil(*solves_, !transposed_).withFeedback(B_, G_); }

Block Pencil::admissible(const Block& b) const {
  const Constraints* constraints = system().constraints();
  return constraints != nullptr ? constraints->projected(b, !transposed_) : b;
}

Block Pencil::acrossComplements(const Block& x) const {
  const Constraints* constraints = system().constraints();
  return constraints != nullptr ? constraints->acrossComplements(x, transposed_) : Block();
}

Block Pencil::applyM(const Block& x) const {
  Block y = system().applyA(x, transposed_);
  y.addProduct(G_, -1.0 * transposeTimes(B_, x));
  return y;
}

Pencil::Updated Pencil::solveByWoodbury(Complex shift, const Block& b, double tolerance) {
  // With S the open-loop inverse: x = S b + S G c, where (I - B^T S G) c = B^T S b.
  const bool complex = isComplex(shift), direct = solves_->backend().isDirect();
  auto known = entryFor(solvedFeedback_, shift);
  const auto remember = [&](const Block& solution, double accuracy) {
    if (known != solvedFeedback_.end()) solvedFeedback_.erase(known);
    if (solvedFeedback_.size() >= solves_->cachedShifts().size() && !solvedFeedback_.empty())
      solvedFeedback_.pop_back();
    known = solvedFeedback_.insert(solvedFeedback_.begin(), {shift, solution, accuracy});
  };
  Block x;
  if (direct && known == solvedFeedback_.end()) {
    // One sweep over the factors serves both.
    const Block both =
        solves_->solve(shift, sideBySide(b, G_), transposed_, tolerance / harmlessMagnification);
    x = solutionColumns(both, 0, b.columns(), complex);
    remember(solutionColumns(both, b.columns(), G_.columns(), complex), 0);
  } else {
    x = solves_->solve(shift, b, transposed_, tolerance);
  }
  const Matrix right = projected(B_, x, complex);
  // The residual of S G enters that of x times c, which is about B^T S b.
  const bool exact = known != solvedFeedback_.end() && known->tolerance == 0;
  const double weight = direct && exact ? 0 : norm2(G_) / std::max(norm2(b), 1e-300);
  if (!direct && weight * norm2(right) < negligibleFeedback * tolerance) return {x, 1};
  const double needed =
      std::min(loosestFeedbackSolve, tolerance / std::max(weight * norm2(right), 1e-300));
  if (known == solvedFeedback_.end() || known->tolerance > feedbackSolveSlack * needed)
    remember(solves_->solve(shift, G_, transposed_, needed), needed);
  const Block& SG = known->solution;
  const Matrix c = Lu(Matrix::identity(right.rows()) - projected(B_, SG, complex)).solve(right);

  const double before = norm2(x);
  x.addProduct(SG, c);
  const double cancellation = before / std::max(norm2(x), 1e-300);
  const double excess = tolerance > 0 ? weight * norm2(c) * known->tolerance / tolerance : 0;
  return {x, std::max(cancellation, excess)};
}

std::optional<Block> Pencil::solveByAdjoint(Complex shift, const Block& b, double tolerance) {
  // With Y = S^T B: x = S (b + G c), where (I - Y^T G) c = Y^T b. So G needs no solve.
  const std::vector<Complex> factored = solves_->cachedShifts();
  const auto isFactored = [&](Complex s) {
    return std::count(factored.begin(), factored.end(), s) > 0;
  };
  // A complex c would double the columns. A new shift may never come again, so if G can share the
  // sweep of b, it does.
  if (isComplex(shift) || !solves_->backend().transposesFreely() ||
      (!isFactored(shift) && b.columns() + G_.columns() <= columnsOfASweep) ||
      entryFor(solvedFeedback_, shift) != solvedFeedback_.end() || tolerance < finestAdjointSolve)
    return std::nullopt;
  solvedInputs_->remove_if([&](const SolvedInputs& old) { return !isFactored(old.shift); });
  auto known = entryFor(*solvedInputs_, shift);
  if (known == solvedInputs_->end())
    known = solvedInputs_->insert(
        known, {shift, solves_->solve(shift, B_, !transposed_, tolerance / harmlessMagnification)});
  if (known->defect > tolerance) return std::nullopt;

  const Block& Y = known->solution;
  const Matrix c =
      Lu(Matrix::identity(G_.columns()) - transposeTimes(Y, G_)).solve(transposeTimes(Y, b));
  const Matrix gram = transposeTimes(G_, G_);
  const double size = std::max(norm2(b), 1e-300);
  const auto shareOfB = [&](const Matrix& weights) {
    return std::sqrt(frobeniusNorm(transposeTimes(weights, gram * weights))) / size;
  };
  const Block x =
      solves_->solve(shift, plusProduct(b, G_, c), transposed_, tolerance / (1 + shareOfB(c)));
  // The residual is that of the solve plus G (B^T x - c).
  known->defect = shareOfB(transposeTimes(B_, x) - c);
  return known->defect <= tolerance ? std::optional(x) : std::nullopt;
}

Block Pencil::solve(Complex shift, const Block& b, double tolerance) {
  if (G_.empty()) return solves_->solve(shift, b, transposed_, tolerance);
  if (const std::optional<Block> x = solveByAdjoint(shift, b, tolerance)) return *x;
  const Updated first = solveByWoodbury(shift, b, tolerance);
  if (first.magnification < harmlessMagnification) return first.x;
  // Near an eigenvalue of the open loop the formula cancels, and refinement restores the digits.
  double last = norm2(b);
  const double wanted = tolerance * last;
  for (int step = 0; step < mostRefinementSteps; ++step) {
    const Block residual = shiftedResidual(b, applyM(first.x), applyN(first.x), shift);
    const double norm = norm2(residual);
    if (step == 0 && norm > std::max(gainOfRefinement * last, wanted))
      throw Breakdown(text("the shift ", shift, " is an eigenvalue of the open loop"));
    if (norm <= wanted || norm > gainOfRefinement * last) break;
    last = norm;
    addCorrection(first.x,
                  solveByWoodbury(shift, residual, std::min(gainOfRefinement, wanted / norm)).x);
  }
  return first.x;
}

}  // namespace RGADI::Details
