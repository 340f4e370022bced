#include "RGADI_FixedShifts.hpp"

#include <algorithm>

#include "RGADI_Decompositions.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Lanczos.hpp"

namespace RGADI::Details {
namespace {

using Apply = std::function<Block(const Block&)>;

constexpr double solveTolerance = 1e-8;

/// So large that (M - shift N)^-1 is -N^-1 / shift to seven digits.
double hugeShift(const Pencil& pencil) { return 1e8 * pencil.scale(); }

/// N^-1 x, up to its sign.
Block withoutMass(const Pencil& pencil, const Block& x) {
  if (!pencil.system().hasMass()) return x;
  return pencil.withFeedback({}, {}).solve(hugeShift(pencil), x, solveTolerance) *=
         hugeShift(pencil);
}

/// The largest modulus of a Ritz value from Arnoldi's method.
double spectralRadius(const Block& shape, const Apply& apply) {
  const int steps = static_cast<int>(std::min<long long>(24, shape.layout().rows));
  const Block basis = shape.create(steps);
  Matrix H(steps, steps);
  Block v = randomBlock(shape, 1, 2);
  int size = 0;
  for (double norm = norm2(v); size < steps; norm = norm2(v)) {
    if (size > 0 && norm <= 1e-7 * frobeniusNorm(H)) break;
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
  return scale *
         std::sqrt(lanczos(normal, randomBlock(pencil.system().shape(), 1, 2), 150, 2e-6).norm());
}

double geometricMean(Pencil& pencil) {
  const Block& shape = pencil.system().shape();
  const double scale = pencil.scale(), tiny = 1e-15 * scale;
  const double largest = spectralRadius(shape, [&](const Block& x) -> Block {
    return withoutMass(pencil, pencil.applyM(x)) *= 1 / scale;
  });
  const double inverse = spectralRadius(shape, [&](const Block& x) -> Block {
    return pencil.solve(tiny, pencil.applyN(x), solveTolerance) *= scale;
  });
  pencil.solves().forget(tiny);
  // A singular A has no lower end; the iteration says so if the shift lets it see the rest.
  return scale * std::sqrt(inverse < 1e13 ? largest / inverse : 1e-4);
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
  // From one Newton step to the next the value moves too little to be worth a factorization.
  for (const Complex factored : pencil.solves().cachedShifts())
    if (std::abs(factored - shift) < 0.05 * shift) return {factored};
  return {shift};
}

}  // namespace RGADI::Details
