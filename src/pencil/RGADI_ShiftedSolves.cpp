#include "RGADI_ShiftedSolves.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"
#include "RGADI_Refinement.hpp"

namespace RGADI::Details {
namespace {

/// Enough for a norm to a small factor.
constexpr int powerSteps = 5;
/// Runs seldom return to more shifts. A preconditioner is cheap to make again, so it is not worth
/// much memory.
constexpr std::size_t mostFactorizations = 16, mostPreconditioners = 6;
/// Factors whose residual was this far below the tolerance are not checked again.
constexpr double trustedShare = 0.1;
/// In units of rounding: the residual of a stable solve, and of one that refinement cannot improve.
constexpr double stableInRoundings = 4, tolerableInRoundings = 1e3;
/// A Krylov method's own residual drifts a little from the true one.
constexpr double driftAllowance = 1.5;
/// A correction is asked for a digit at least. Refinement that gains less than the second has
/// stalled.
constexpr double loosestCorrection = 0.1, stalledRefinement = 0.3;
constexpr int mostCorrections = 5;

struct Size {
  double norm = 0, radius = 0;
};

/// The power method. Its growth in the mean is far below the largest for a matrix
/// such as [0, I; -K, -D], whose norm is the square of its spectral radius.
Size estimateSize(const Block& start, const std::function<Block(const Block&)>& apply) {
  Block x = start.copy();
  x *= 1 / norm2(x);
  Size size{0, 1};
  for (int step = 0; step < powerSteps; ++step) {
    x = apply(x);
    const double entry = largestEntry(x);
    require(std::isfinite(entry),
            "A or E has an entry that is NaN or infinite. Check how they were assembled.");
    if (entry == 0) return {size.norm, size.norm};
    x *= 1 / entry;
    const double norm = norm2(x);
    size.norm = std::max(size.norm, entry * norm);
    if (step > 0) size.radius *= std::pow(entry * norm, 1.0 / (powerSteps - 1));
    x *= 1 / norm;
  }
  return size;
}

}  // namespace

ShiftedSolves::ShiftedSolves(const System& system, const ShiftedOptions& options, int columns,
                             Observer& observer, Seconds& seconds)
    : system_(system), observer_(observer), seconds_(seconds) {
  const PhaseTimer timer(seconds_, Phase::Analysis);
  const Block start = randomBlock(system.shape(), 1, 1);
  const Size sizeOfA = estimateSize(start, [&](const Block& x) { return system.applyA(x, false); });
  if (system.hasMass())
    normOfE_ = estimateSize(start, [&](const Block& x) { return system.applyE(x, false); }).norm;
  require(normOfE_ > 0, "E is zero, so it is singular. Leave E out for the identity.");
  normOfA_ = sizeOfA.norm;
  if (sizeOfA.radius > 0) scale_ = sizeOfA.radius / normOfE_;
  memory_ = memoryPerRank(system.comm());
  BackendChoice choice = chooseBackend(system, options, columns, memory_);
  retries_ = std::move(choice.retries);
  backends_.push_back(std::move(choice.first));
  costs_ = backend().costs();
  observer_.note(
      text("Shifted solves: ", backend().name(), choice.reason.empty() ? "" : "; ", choice.reason));
  if (backend().isDirect() && (options.belos || options.ifpack2 || options.muelu))
    observer_.warn("The Belos, Ifpack2 and MueLu lists are ignored, since solves are direct.");
}

ShiftedSolves::Entry& ShiftedSolves::entryFor(Complex shift, std::size_t level) {
  const auto found = std::find_if(cache_.begin(), cache_.end(), [&](const Entry& entry) {
    return entry.shift == shift && entry.level >= level;
  });
  if (found != cache_.end()) {
    cache_.splice(cache_.begin(), cache_, found);
    return cache_.front();
  }
  const PhaseTimer timer(seconds_, Phase::Factorization);
  if (level == backends_.size()) backends_.push_back(retries_[level - 1]());
  const std::size_t most = backends_[level]->isDirect() ? mostFactorizations : mostPreconditioners;
  const auto bytes = [&](Complex s) { return (isComplex(s) ? 2 : 1) * costs_.bytes; };
  double total = bytes(shift);
  for (const Entry& entry : cache_) total += bytes(entry.shift);
  while (!cache_.empty() && (cache_.size() >= most || total > memoryForFactors(memory_))) {
    total -= bytes(cache_.back().shift);
    cache_.pop_back();
  }
  cache_.push_front({shift, level, backends_[level]->invert(shift)});
  ++factorizations_;
  return cache_.front();
}

Block ShiftedSolves::checkedSolve(Entry& entry, const Block& b, bool transposed, double tolerance) {
  const bool direct = backends_[entry.level]->isDirect();
  {
    const PhaseTimer timer(seconds_, Phase::Factorization);
    entry.inverse->prepare(transposed);
  }
  Block x = entry.inverse->solve(b, transposed, tolerance);
  double& seen = entry.seenResidual[transposed ? 1 : 0];
  if (direct && seen <= trustedShare * tolerance) return x;

  const double size = norm2(b), epsilon = system_.shape().storage().epsilon();
  if (size == 0) return x;
  const double matrixNorm = normOfA_ + std::abs(entry.shift) * normOfE_;
  double last = std::numeric_limits<double>::infinity();
  for (int step = 0;; ++step) {
    const Block residual = shiftedResidual(b, system_.applyA(x, transposed),
                                           system_.applyE(x, transposed), entry.shift);
    const double norm = norm2(residual), rounding = epsilon * (matrixNorm * norm2(x) + size);
    if (!std::isfinite(norm) || !std::isfinite(rounding))
      throw Breakdown("its result is not finite");
    if (step == 0) seen = norm <= stableInRoundings * rounding ? 0 : norm / size;
    // The factor allows for a tolerance that each column meets on its own.
    const double wanted = std::sqrt(b.columns()) * tolerance * size;
    if (norm <= std::max(driftAllowance * wanted, stableInRoundings * rounding)) return x;
    if (norm > stalledRefinement * last || step == mostCorrections) {
      if (norm <= tolerableInRoundings * rounding) return x;
      throw Breakdown(
          text("its relative residual is ", norm / size, ", and ", tolerance, " is needed"));
    }
    last = norm;
    const double reduction =
        std::min(loosestCorrection, std::max(tolerance * size, rounding) / norm);
    addCorrection(x, entry.inverse->solve(residual, transposed, reduction));
  }
}

Block ShiftedSolves::solve(Complex shift, const Block& b, bool transposed, double tolerance) {
  const PhaseTimer timer(seconds_, Phase::Solves);
  transposed = transposed && !system_.isSymmetric();
  const bool hard = backend().isDirect() || std::abs(shift) <= 1.5 * largestFailedShift_;
  for (std::size_t level = hard ? preferred_ : 0;; ++level) {
    try {
      Entry& entry = entryFor(shift, level);
      level = entry.level;
      Block x = checkedSolve(entry, b, transposed, tolerance);
      // An iterative solver that failed would fail again, and slowly, on all smaller shifts.
      if (level > 0 && !backends_.front()->isDirect()) {
        if (!hard) largestFailedShift_ = std::abs(shift);
        if (level > preferred_) costs_ = backends_[level]->costs();
        preferred_ = std::max(preferred_, level);
      }
      return x;
    } catch (const Breakdown& failure) {
      forget(shift);
      const std::string cause =
          text(backends_.at(level)->name(), " failed at the shift ", shift, ": ", failure.what());
      if (level == retries_.size()) throw Breakdown(cause);
      observer_.note(cause + ". Retrying with a stronger solver.");
    }
  }
}

void ShiftedSolves::forget(Complex shift) {
  cache_.remove_if([&](const Entry& entry) { return entry.shift == shift; });
}

std::vector<Complex> ShiftedSolves::cachedShifts() const {
  std::vector<Complex> shifts;
  for (const Entry& entry : cache_) shifts.push_back(entry.shift);
  return shifts;
}

long long ShiftedSolves::krylovIterations() const {
  long long total = 0;
  for (const auto& backend : backends_) total += backend->iterations();
  return total;
}

}  // namespace RGADI::Details
