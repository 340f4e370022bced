#include "RGADI_FixedShifts.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

/// (M - shift N)^-1 is -N^-1 / shift to seven digits at the first, and M^-1 to rounding at the
/// second.
constexpr double hugeShare = 1e8, tinyShare = 1e-15;
/// Enough for the modulus of an outer eigenvalue to a few percent.
constexpr int arnoldiSteps = 24;
/// A new direction this short is the error of the solves.
constexpr double invariantSpace = 1e-7;
/// The paper's iteration counts depend on the first four digits of the singular value.
constexpr int lanczosSteps = 150;
constexpr double lanczosTolerance = 2e-6;
/// Beyond this condition A is singular, and its spectrum is taken to span four decades.
constexpr double singularCondition = 1e13, assumedRange = 1e-4;
/// From one Newton step to the next the value moves too little to be worth a factorization.
constexpr double sameShiftWithin = 0.05;

using Apply = std::function<Block(const Block&)>;

constexpr double solveTolerance = 1e-8;

double hugeShift(const Pencil& pencil) { return hugeShare * pencil.scale(); }

/// N^-1 x, up to its sign.
Block withoutMass(const Pencil& pencil, const Block& x) {
  if (!pencil.system().hasMass()) return x;
  return pencil.bare().solve(hugeShift(pencil), x, solveTolerance) *= hugeShift(pencil);
}

/// The largest modulus of a Ritz value from Arnoldi's method.
double spectralRadius(const Block& shape, const Apply& apply) {
  const int steps = static_cast<int>(std::min<long long>(arnoldiSteps, shape.layout().rows));
  const Block basis = shape.create(steps);
  Matrix H(steps, steps);
  Block v = randomBlock(shape, 1, 2);
  int size = 0;
  for (double norm = norm2(v); size < steps; norm = norm2(v)) {
    if (size > 0 && norm <= invariantSpace * frobeniusNorm(H)) break;
    if (size > 0) H(size, size - 1) = norm;
    basis.view(size, 1).assign(v, 1 / norm);
    v = apply(basis.view(size++, 1));
    for (int pass = 0; pass < 2; ++pass) {
      const Matrix h = transposeTimes(basis.view(0, size), v);
      v.addProduct(basis.view(0, size), -1.0 * h);
      H.setBlock(0, size - 1, H.block(0, size - 1, size, 1) + h);
    }
  }
  double radius = 0;
  for (const Complex value : eigen(H.resized(size, size), false).values)
    radius = std::max(radius, std::abs(value));
  return radius;
}

double largestSingularValue(const Pencil& pencil) {
  require(pencil.system().canTranspose(),
          "The strategy Largest Singular Value needs a transposed apply of A and E. Choose "
          "Geometric Mean or Auto.");
  const Pencil adjoint = pencil.adjoint();
  const double scale = pencil.scale();
  const Apply normal = [&](const Block& x) -> Block {
    const Block y = withoutMass(pencil, pencil.applyM(x)) *= 1 / scale;
    return adjoint.applyM(withoutMass(adjoint, y)) *= 1 / scale;
  };
  return scale * std::sqrt(lanczos(normal, randomBlock(pencil.system().shape(), 1, 2), lanczosSteps,
                                   lanczosTolerance)
                               .norm());
}

double geometricMean(Pencil& pencil) {
  const Block& shape = pencil.system().shape();
  const double scale = pencil.scale(), tiny = tinyShare * scale;
  const double largest = spectralRadius(shape, [&](const Block& x) -> Block {
    return withoutMass(pencil, pencil.applyM(x)) *= 1 / scale;
  });
  const double inverse = spectralRadius(shape, [&](const Block& x) -> Block {
    return pencil.solve(tiny, pencil.applyN(x), solveTolerance) *= scale;
  });
  pencil.solves().forget(tiny);
  // A singular A has no lower end; the iteration says so if the shift lets it see the rest.
  return scale * std::sqrt(inverse < singularCondition ? largest / inverse : assumedRange);
}

}  // namespace

std::vector<Complex> fixedShifts(const ShiftOptions& options, Pencil& pencil, bool single) {
  using Strategy = ShiftOptions::Strategy;
  if (options.strategy == Strategy::List) return options.values;
  if (options.strategy == Strategy::Auto && !single) return {};
  double shift = options.strategy == Strategy::LargestSingularValue ? largestSingularValue(pencil)
                                                                    : geometricMean(pencil);
  pencil.solves().forget(hugeShift(pencil));
  if (!std::isnormal(shift)) shift = pencil.scale();
  for (const Complex factored : pencil.solves().cachedShifts())
    if (std::abs(factored - shift) < sameShiftWithin * shift) return {factored};
  return {shift};
}

}  // namespace RGADI::Details
