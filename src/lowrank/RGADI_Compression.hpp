#pragma once

#include "RGADI_Block.hpp"

namespace RGADI::Details {

/// A column of Z below this share of the first adds less to Z Z^T than rounding does, even after
/// a stiff A has magnified it.
constexpr double negligibleColumn = 1e-12;

/// The same Z Z^T from at most n orthogonal columns, longest first, without those below `cut`
/// times the first. With `weights`, angles and lengths are those of diag(weights) Z.
Block orthogonalColumns(const Block& Z, double cut = negligibleColumn, const Block& weights = {});

/// The symmetric matrix U diag(signs) U^T.
struct SignedFactor {
  Block U;
  std::vector<double> signs;

  static SignedFactor positive(const Block& U) { return {U, std::vector<double>(U.columns(), 1)}; }
  /// plus plus^T - minus minus^T. Either may be absent.
  static SignedFactor difference(const Block& plus, const Block& minus);

  /// Whether no sign is negative.
  bool isDefinite() const;
  /// The columns that have this sign.
  Block part(double sign) const;
  /// Collective: the matrix times x.
  Block times(const Block& x) const;
};

/// Collective.
double symmetricNorm2(const SignedFactor& X);

/// U middle U^T with orthogonal columns, largest first, without the eigenvalues below `cut` times
/// the first. `triangle` is the R of U.
SignedFactor diagonalize(const Block& U, const Matrix& triangle, const Matrix& middle, double cut);

}  // namespace RGADI::Details
