#include "RGADI_Multifrontal.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <numeric>

#include "RGADI_Error.hpp"
#include "RGADI_HostThreads.hpp"
#include "RGADI_Substructure.hpp"

namespace RGADI::Details {
namespace Frontal {
namespace {

/// Copies an update, as packed triangles, with its rows sorted. Returns the end of the copy.
template <class Scalar>
Scalar* copySorted(const Scalar* from, Span<int> rows, int sides, Scalar* to) {
  const int n = rows.size();
  const std::size_t size = triangle(n);
  if (std::is_sorted(rows.begin(), rows.end())) return std::copy_n(from, sides * size, to);
  std::vector<int> source(n);
  std::iota(source.begin(), source.end(), 0);
  std::sort(source.begin(), source.end(), [&](int i, int j) { return rows[i] < rows[j]; });
  for (int side = 0; side < sides; ++side) {
    for (int j = 0; j < n; ++j) {
      for (int i = j; i < n; ++i) {
        const auto [low, high] = std::minmax(source[i], source[j]);
        const int sourceSide = source[i] >= source[j] ? side : sides - 1 - side;
        *to++ = from[(sourceSide + 1) * size - triangle(n - low) + (high - low)];
      }
    }
  }
  return to;
}

template <class Scalar>
class SubstructureFactors final : public Multifrontal::Factors {
 public:
  SubstructureFactors(std::shared_ptr<const Substructure> analysis, Scalar shift)
      : analysis_(std::move(analysis)), comm_(*analysis_->comm) {
    RawArray<Scalar> elements;
    interior_ = together(shift, [&] {
      elements = RawArray<Scalar>(analysis_->elementStart.back());
      return factorFronts<Scalar>(analysis_->interior, shift, nullptr);
    });
    if (analysis_->interface.nodes.order == 0) return;
    shareUpdates(elements.data());
    interface_ =
        together(shift, [&] { return factorFronts(analysis_->interface, shift, elements.data()); });
  }

  void solve(bool transposed, int columns, const double* b, std::size_t bStride, double* xReal,
             double* xImaginary, std::size_t xStride) const override {
    const std::size_t unknowns = analysis_->interior.nodes.order;
    const RawArray<Scalar> work((unknowns + analysis_->interior.subtrees.slots) *
                                sweepWidth(columns));
    for (int first = 0; first < columns; first += widestSweep<Scalar>) {
      const int count = std::min(columns - first, widestSweep<Scalar>), width = sweepWidth(count);
      Scalar* const x = work.data();
      Scalar* const shared =
          x + static_cast<std::size_t>(analysis_->interior.nodes.eliminated()) * width;
      const std::size_t sharedCount = x + unknowns * width - shared;
      std::fill_n(shared, sharedCount, Scalar{});
      forEachRow(x, width, [&](std::size_t i, Scalar* row, auto lanes) {
        for (int c = 0; c < lanes; ++c) row[c] = c < count ? b[i + (first + c) * bStride] : 0.0;
      });

      sweepForward(interior_, transposed, width, x);
      if (sharedCount > 0) {
        sumInPlace(comm_, reinterpret_cast<double*>(shared), doublesIn<Scalar> * sharedCount);
        sweepForward(interface_, transposed, width, shared);
        sweepBackward(interface_, transposed, width, shared);
      }
      sweepBackward(interior_, transposed, width, x);

      forEachRow(x, width, [&](std::size_t i, const Scalar* row, auto lanes) {
        for (int c = 0; c < lanes && c < count; ++c) {
          xReal[i + (first + c) * xStride] = std::real(row[c]);
          if constexpr (doublesIn<Scalar> == 2)
            xImaginary[i + (first + c) * xStride] = row[c].imag();
        }
      });
    }
  }

  bool isNegativeDefinite() const override {
    const auto negative = [](const FrontalFactors<Scalar>& factors) {
      const Scalar* inverse = factors.inverseDiagonal.data();
      return factors.nodes == nullptr || std::all_of(inverse, inverse + factors.nodes->eliminated(),
                                                     [](Scalar d) { return std::real(d) < 0; });
    };
    return !onAnyRank(comm_, !negative(interior_) || !negative(interface_));
  }

 private:
  static int sweepWidth(int columns) {
    int width = 1;
    while (width < std::min(columns, widestSweep<Scalar>)) width *= 2;
    return width;
  }

  /// Calls work(local row, its row of x, Constant<width>).
  template <int lanes = 1, class Work>
  void forEachRow(Scalar* x, int width, const Work& work) const {
    if constexpr (lanes < widestSweep<Scalar>) {
      if (width > lanes) return forEachRow<2 * lanes>(x, width, work);
    }
    const std::vector<int>& unknown = analysis_->unknown;
    forEachRowRange(static_cast<int>(unknown.size()), [&](RowRange range) {
      for (int i = range.first; i < range.first + range.count; ++i)
        work(i, x + static_cast<std::size_t>(unknown[i]) * lanes, Constant<lanes>{});
    });
  }

  /// Runs a local factorization, and throws on all ranks if it fails on any.
  template <class Work>
  FrontalFactors<Scalar> together(Scalar shift, const Work& factorLocally) const {
    enum Outcome { Factored, BadPivot, NoMemory };
    std::optional<FrontalFactors<Scalar>> factors;
    Outcome outcome = NoMemory;
    try {
      factors = factorLocally();
      outcome = factors ? Factored : BadPivot;
    } catch (const std::bad_alloc&) {
      outcome = NoMemory;
    }
    const int worst = static_cast<int>(maxOverRanks(comm_, outcome));
    if (worst == Factored) return std::move(*factors);
    throw Breakdown(text(
        "The multifrontal factorization for the shift ", shift,
        worst == NoMemory ? " ran out of memory." : " met a pivot that is zero or not finite."));
  }

  /// Gives every rank the updates of all interiors, as the elements of the interface.
  void shareUpdates(Scalar* elements) {
    const FrontalMatrix& interior = analysis_->interior;
    const std::vector<std::size_t>& start = analysis_->elementStart;
    Scalar* const mine = elements + start[comm_.getRank()];
    Scalar* next = mine;
    for (const int root : interior.nodes.roots) {
      next = copySorted(interior_.updates.data() + (next - mine), interior.nodes.rows[root],
                        interior.sides, next);
    }
    interior_.updates = {};
    shareInPlace(comm_, elements, sizeof(Scalar), start);
  }

  std::shared_ptr<const Substructure> analysis_;
  const Comm& comm_;
  FrontalFactors<Scalar> interior_, interface_;
};

}  // namespace
}  // namespace Frontal

Multifrontal::Multifrontal(const Comm& comm, const PencilRows& rows, int threads) {
  if (threads == 0) threads = rowRangeCount(rows.rows());
  if (auto analysis = Frontal::analyzeSubstructure(comm, rows, threads, nullptr)) {
    analysis_ = std::make_shared<Frontal::Substructure>(std::move(*analysis));
  }
}

std::unique_ptr<PencilSolver> Multifrontal::withValues(const PencilRows& rows) const {
  auto other = std::make_unique<Multifrontal>(*this);
  if (!analysis_) return other;
  auto analysis = Frontal::analyzeSubstructure(*analysis_->comm, rows, analysis_->interior.threads,
                                               analysis_->tree);
  other->analysis_ =
      analysis ? std::make_shared<Frontal::Substructure>(std::move(*analysis)) : nullptr;
  return other;
}

bool Multifrontal::isDissipative(double rate) const try {
  if (!analysis_) return false;
  const auto part = std::make_shared<Frontal::Substructure>(Frontal::symmetricPartOf(*analysis_));
  return Frontal::SubstructureFactors<double>(part, -rate).isNegativeDefinite();
} catch (const Breakdown&) {
  return false;
}

FactorCost Multifrontal::cost() const { return analysis_ ? analysis_->cost : FactorCost{false}; }

std::unique_ptr<Multifrontal::Factors> Multifrontal::factor(std::complex<double> shift) const {
  if (!analysis_) {
    throw Breakdown(
        "Too many rows couple the ranks for the multifrontal solver. Use fewer ranks, or number "
        "the rows so that neighbours are close.");
  }
  if (shift.imag() == 0) {
    return std::make_unique<Frontal::SubstructureFactors<double>>(analysis_, shift.real());
  }
  return std::make_unique<Frontal::SubstructureFactors<Complex>>(analysis_, shift);
}

}  // namespace RGADI::Details
