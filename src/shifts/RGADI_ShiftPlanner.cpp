#include "RGADI_ShiftPlanner.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace RGADI::Details {
namespace {

/// Steps to look ahead: as many as a whole run takes.
constexpr int horizon = 40;
/// More candidates than this cost time and find no better shift.
constexpr std::size_t modesPerKind = 3;
/// Keeps a mirrored shift off an eigenvalue that really is there.
constexpr double mirrorStretch = 1.1;
/// A shift on the imaginary axis would gain nothing.
constexpr double leastDamping = 1e-9;
/// The eigenvalues behind a Ritz value lie within its error, and on average halfway.
constexpr double cloudShare = 0.5;
/// Plan for at least this reduction, or all shifts would look alike near the end.
constexpr double mildestReduction = 0.5;
/// No real residual sits on the Ritz values alone, so no step gains more than e^7.
constexpr double largestGain = 7;
/// Keeps a logarithm finite where a shift hits a Ritz value.
constexpr double leastFactor = 1e-12;
/// Nearer to the real axis, a real shift gains as much at half the cost.
constexpr double leastImaginaryShare = 0.2;
/// A shift that will be used often does better this far inside a gap than at its end.
constexpr double intoTheGap = 2.5;

/// A shift, and what a step with it does to each Ritz value.
struct Move {
  Complex shift;
  double cost;
  std::vector<double> factors;
};

struct Outlook {
  double work;
  Complex firstShift;
};

/// A Ritz value on the right is mostly an artefact of a non-normal matrix, and is mirrored.
Complex asStable(Complex value) {
  const double real = value.real() < 0 ? value.real() : -mirrorStretch * value.real();
  return {std::min(real, -leastDamping * std::abs(value)), value.imag()};
}

/// A Ritz value stands for a cloud of eigenvalues about as wide as its error, which no one shift
/// removes. Without this, narrow complex shifts look far better than they are.
double cloudWidth(const RitzValue& ritz) {
  return cloudShare * std::min(ritz.error, std::abs(ritz.value));
}

Move moveFor(const ShiftQuestion& question, Complex shift) {
  Move move{shift, shift.imag() == 0 ? question.costs.step : question.costs.complexStep, {}};
  for (const RitzValue& ritz : question.model) move.factors.push_back(stepFactor(ritz, shift));
  return move;
}

/// Takes the move with the best gain for its cost again and again, after `opening` if there is one.
Outlook playThrough(const ShiftQuestion& question, const std::vector<Move>& moves,
                    const Move* opening) {
  std::vector<double> weights;
  for (const RitzValue& ritz : question.model) weights.push_back(ritz.weight);
  const double start = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double needed = -std::log(std::min(question.reduction, mildestReduction));
  const auto gainOf = [&](const Move& move, double total) {
    const double after =
        std::inner_product(weights.begin(), weights.end(), move.factors.begin(), 0.0);
    return std::min(-std::log(after / total), largestGain);
  };
  Outlook outlook{0, {}};
  double gained = 0, total = start;
  for (int step = 0; step < horizon && gained < needed && total > 0; ++step) {
    const Move* best = step == 0 ? opening : nullptr;
    double bestGain = best != nullptr ? gainOf(*best, total) : 0;
    for (std::size_t i = 0; i < moves.size() && (step > 0 || opening == nullptr); ++i) {
      const double gain = gainOf(moves[i], total);
      if (best != nullptr && gain * best->cost <= bestGain * moves[i].cost) continue;
      best = &moves[i];
      bestGain = gain;
    }
    if (step == 0) outlook.firstShift = best->shift;
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] *= std::max(best->factors[i], leastFactor);
    total = std::accumulate(weights.begin(), weights.end(), 0.0);
    gained += bestGain;
    outlook.work += best->cost;
  }
  outlook.work *= needed / std::max(gained, 1e-100);
  return outlook;
}

/// The Ritz values that hold most of the residual, and those that the factored shifts serve worst.
std::vector<Complex> urgentValues(const ShiftQuestion& question, const std::vector<Move>& moves) {
  const RitzModel& model = question.model;
  std::vector<double> weight(model.size()), stepsNeeded(model.size());
  for (std::size_t i = 0; i < model.size(); ++i) {
    double best = 1 - 1e-15;
    for (const Move& move : moves) best = std::min(best, std::max(move.factors[i], leastFactor));
    weight[i] = model[i].weight;
    stepsNeeded[i] = std::log(question.reduction / (weight[i] + 1e-300)) / std::log(best);
  }
  std::vector<Complex> values;
  for (const std::vector<double>* score : {&weight, &stepsNeeded}) {
    std::vector<std::size_t> order(model.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return (*score)[a] > (*score)[b]; });
    order.resize(std::min(order.size(), modesPerKind));
    for (const std::size_t i : order) {
      Complex value = asStable(model[i].value);
      if (value.imag() != 0) value.real(-std::hypot(value.real(), cloudWidth(model[i])));
      if (std::count(values.begin(), values.end(), value) == 0) values.push_back(value);
    }
  }
  return values;
}

std::vector<Complex> candidates(const ShiftQuestion& question, const std::vector<Move>& moves) {
  std::vector<Complex> shifts;
  for (const Complex value : urgentValues(question, moves)) {
    const double modulus = std::abs(value);
    if (!std::isnormal(modulus)) continue;
    shifts.emplace_back(modulus);
    if (question.allowComplex && value.imag() > leastImaginaryShare * modulus) {
      shifts.emplace_back(-value.real(), value.imag());
    } else if (question.costs.factorization > question.costs.step) {
      shifts.emplace_back(modulus * intoTheGap);
      shifts.emplace_back(modulus / intoTheGap);
    }
  }
  return shifts;
}

}  // namespace

double stepFactor(const RitzValue& ritz, Complex shift) {
  const Complex value = asStable(ritz.value);
  const double width = cloudWidth(ritz);
  const auto single = [&](Complex s) {
    const double spread = std::norm(width / std::abs(value - s));
    return (std::norm((value + std::conj(s)) / (value - s)) + spread) / (1 + spread);
  };
  return shift.imag() == 0 ? single(shift) : single(shift) * single(std::conj(shift));
}

Complex planShift(const ShiftQuestion& question) {
  std::vector<Move> moves;
  moves.reserve(question.factored.size() + 1);
  for (const Complex shift : question.factored) moves.push_back(moveFor(question, shift));
  Outlook best{std::numeric_limits<double>::infinity(), 1};
  if (!moves.empty()) best = playThrough(question, moves, nullptr);
  const StepCosts& costs = question.costs;
  if (!moves.empty() && (!question.allowNew || best.work <= costs.factorization))
    return best.firstShift;
  for (const Complex shift : candidates(question, moves)) {
    moves.push_back(moveFor(question, shift));
    Outlook outlook = playThrough(question, moves, &moves.back());
    moves.pop_back();
    outlook.work += shift.imag() == 0 ? costs.factorization : costs.complexFactorization;
    if (outlook.work < best.work) best = outlook;
  }
  return best.firstShift;
}

}  // namespace RGADI::Details
