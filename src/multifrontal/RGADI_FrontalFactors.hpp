#pragma once

#include <optional>
#include <vector>

#include "RGADI_Lanes.hpp"
#include "RGADI_RawArray.hpp"
#include "RGADI_Subtrees.hpp"

// The numerical work of one rank. Nothing here communicates.
namespace RGADI::Details::Frontal {

/// A pencil in elimination order, plus dense elements whose values come with each shift.
struct FrontalMatrix {
  /// 1 if the pencil is symmetric, else 2: the lower triangles of the matrix and of its transpose.
  int sides = 1;
  Supernodes nodes;
  /// A matrix with elements has none.
  Subtrees subtrees;
  /// For the large fronts above them.
  int threads = 1;
  /// The rows of the entries in each eliminated column, from the diagonal down.
  IndexLists entries;
  /// For each entry and each side, the value in A and then that in E.
  std::vector<double> values;

  struct Element {
    /// Ascending.
    std::vector<int> rows;
    /// Where its packed triangles start among the values of all elements.
    std::size_t offset;
  };
  /// Sorted by their first rows.
  std::vector<Element> elements;
};

/// P M = L D U, as far as the columns are eliminated.
template <class Scalar>
struct FrontalFactors {
  const Supernodes* nodes = nullptr;
  const Subtrees* subtrees = nullptr;
  /// L and U^T, in panels. The second is null if it equals the first.
  RawArray<Scalar> triangles[2];
  RawArray<Scalar> inverseDiagonal;
  /// P, as the pairs of rows to exchange in turn. Both rows of a pair are in one supernode.
  std::vector<std::pair<int, int>> exchanges;
  /// The updates of the roots, one after another: the Schur complement is their sum.
  RawArray<Scalar> updates;
};

/// Factors A - shift E + elements. Empty if a pivot is zero or not finite.
template <class Scalar>
std::optional<FrontalFactors<Scalar>> factorFronts(const FrontalMatrix& matrix, Scalar shift,
                                                   const Scalar* elementValues);

/// The most right-hand sides in one sweep.
template <class Scalar>
constexpr int widestSweep = 8 / doublesIn<Scalar>;

/// x = L^-1 P x, or U^-T x. The rows of x are contiguous, and its width is a power of two.
/// It has room for the slots of the subtrees.
template <class Scalar>
void sweepForward(const FrontalFactors<Scalar>& factors, bool transposed, int width, Scalar* x);

/// x = U^-1 D^-1 x, or P^T L^-T D^-1 x, given the solution in the rows that are not eliminated.
template <class Scalar>
void sweepBackward(const FrontalFactors<Scalar>& factors, bool transposed, int width, Scalar* x);

}  // namespace RGADI::Details::Frontal
