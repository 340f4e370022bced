#include "RGADI_FrontalFactors.hpp"

#include "RGADI_Front.hpp"

namespace RGADI::Details::Frontal {
namespace {

// A front with a larger entry of L in its pivot block is factored again, with row exchanges.
constexpr double largestSafeMultiplier = 100;

template <class Scalar, int sides>
class Factorization {
 public:
  Factorization(const FrontalMatrix& matrix, Scalar shift, const Scalar* elementValues)
      : matrix_(matrix),
        nodes_(matrix.nodes),
        shift_(shift),
        elementValues_(elementValues),
        front_(nodes_.largestFront),
        placeOfRow_(nodes_.order),
        places_(nodes_.largestFront) {}

  std::optional<FrontalFactors<Scalar>> run() && {
    factors_.nodes = &nodes_;
    factors_.inverseDiagonal = RawArray<Scalar>(nodes_.eliminated());
    Scalar* stored[sides];
    for (int side = 0; side < sides; ++side) {
      factors_.triangles[side] = RawArray<Scalar>(nodes_.offDiagonals);
      stored[side] = factors_.triangles[side].data();
    }
    RawArray<Scalar> stack(sides * nodes_.largestStack);
    top_ = stack.data();

    for (int s = 0; s < nodes_.size(); ++s) {
      const Inputs rest = assemble(s);
      if (!eliminate(s)) return std::nullopt;
      for (int side = 0; side < sides; ++side) {
        stored[side] = front_.storeFactor(side, nodes_.pivots(s), stored[side]);
      }
      nextElement_ = rest.nextElement;
      top_ = front_.storeUpdate(nodes_.pivots(s), rest.top);
      waiting_.resize(waiting_.size() - nodes_.children[s]);
      if (nodes_.rows[s].size() > 0) waiting_.push_back(s);
    }
    if (!waiting_.empty()) factors_.updates = std::move(stack);
    return std::move(factors_);
  }

 private:
  /// What is left of the stack and of the elements once a front has taken its share.
  struct Inputs {
    Scalar* top;
    std::size_t nextElement;
  };

  /// Consumes nothing, so that it can be repeated.
  Inputs assemble(int s) {
    const int first = nodes_.firstColumn[s], last = nodes_.firstColumn[s + 1];
    int* const placeOfRow = placeOfRow_.data();
    int order = 0;
    for (int j = first; j < last; ++j) placeOfRow[j] = order++;
    for (const int row : nodes_.rows[s]) placeOfRow[row] = order++;
    front_.reset(order);

    const double* value = matrix_.values.data() + 2 * sides * matrix_.entries.start[first];
    for (int j = first; j < last; ++j) {
      for (const int row : matrix_.entries[j]) {
        for (int side = 0; side < sides; ++side, value += 2) {
          front_.column(side, j - first)[placeOfRow[row]] = value[0] - shift_ * value[1];
        }
      }
    }

    Inputs rest{top_, nextElement_};
    for (int child = 1; child <= nodes_.children[s]; ++child) {
      const Span<int> rows = nodes_.rows[waiting_[waiting_.size() - child]];
      rest.top -= sides * triangle(rows.size());
      add(rest.top, rows);
    }
    for (; rest.nextElement < matrix_.elements.size(); ++rest.nextElement) {
      const auto& [rows, offset] = matrix_.elements[rest.nextElement];
      if (rows[0] >= last) break;
      add(elementValues_ + offset, {rows.data(), rows.data() + rows.size()});
    }
    return rest;
  }

  void add(const Scalar* packed, Span<int> rows) {
    for (int i = 0; i < rows.size(); ++i) places_[i] = placeOfRow_.data()[rows[i]];
    front_.add(packed, places_.data(), rows.size());
  }

  bool eliminate(int s) {
    const int first = nodes_.firstColumn[s], pivots = nodes_.pivots(s);
    Scalar* const inverse = factors_.inverseDiagonal.data() + first;
    const bool regular = front_.eliminate(pivots, inverse);
    if constexpr (sides == 2) {
      if (!regular || front_.largestMultiplier(pivots) > largestSafeMultiplier) {
        assemble(s);
        const std::vector<int> partner = front_.exchangeRows(pivots);
        for (int i = 0; i < pivots; ++i) {
          if (partner[i] != i) factors_.exchanges.emplace_back(first + i, first + partner[i]);
        }
        return front_.eliminate(pivots, inverse);
      }
    }
    return regular;
  }

  const FrontalMatrix& matrix_;
  const Supernodes& nodes_;
  const Scalar shift_;
  const Scalar* const elementValues_;
  FrontalFactors<Scalar> factors_;
  Front<Scalar, sides> front_;
  RawArray<int> placeOfRow_;
  std::vector<int> places_, waiting_;
  Scalar* top_ = nullptr;
  std::size_t nextElement_ = 0;
};

}  // namespace

template <class Scalar>
std::optional<FrontalFactors<Scalar>> factorFronts(const FrontalMatrix& matrix, Scalar shift,
                                                   const Scalar* elementValues) {
  if (matrix.sides == 1) return Factorization<Scalar, 1>(matrix, shift, elementValues).run();
  return Factorization<Scalar, 2>(matrix, shift, elementValues).run();
}

template std::optional<FrontalFactors<double>> factorFronts(const FrontalMatrix&, double,
                                                            const double*);
template std::optional<FrontalFactors<Complex>> factorFronts(const FrontalMatrix&, Complex,
                                                             const Complex*);

}  // namespace RGADI::Details::Frontal
