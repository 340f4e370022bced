#include "RGADI_FrontalFactors.hpp"

#include <deque>

#include "RGADI_Front.hpp"

namespace RGADI::Details::Frontal {
namespace {

// A front with a larger entry of L in its pivot block is factored again, with row exchanges.
constexpr double largestSafeMultiplier = 100;

/// One thread's front and stack, with which it writes its parts of the factors.
template <class Scalar, int sides>
class Worker {
 public:
  /// One that works `alone` may allocate, and so exchange rows.
  Worker(const FrontalMatrix& matrix, Scalar shift, const Scalar* elementValues,
         FrontalFactors<Scalar>& factors, bool alone)
      : matrix_(matrix),
        nodes_(matrix.nodes),
        shift_(shift),
        elementValues_(elementValues),
        factors_(factors),
        alone_(alone),
        front_(alone ? nodes_.largestFront : matrix.subtrees.largestFront,
               alone ? matrix.threads : 1),
        stack_(sides * (alone ? nodes_.largestStack : matrix.subtrees.largestStack)),
        placeOfRow_(nodes_.order),
        places_(nodes_.largestFront),
        top_(stack_.data()) {
    waiting_.reserve(nodes_.size());
  }

  /// The supernodes [first, last), whose part of a factor starts at `entry`.
  bool factor(int first, int last, std::size_t entry) {
    Scalar* stored[sides];
    for (int side = 0; side < sides; ++side) stored[side] = factors_.triangles[side].data() + entry;
    for (int s = first; s < last; ++s) {
      const Inputs rest = assemble(s);
      if (!eliminate(s)) return false;
      for (int side = 0; side < sides; ++side) {
        stored[side] = front_.storeFactor(side, nodes_.pivots(s), stored[side]);
      }
      nextElement_ = rest.nextElement;
      top_ = front_.storeUpdate(nodes_.pivots(s), rest.top);
      waiting_.resize(waiting_.size() - nodes_.children[s]);
      if (nodes_.rows[s].size() > 0) waiting_.push_back(s);
    }
    return true;
  }

  /// The same from an empty stack, with the update of the root copied out.
  bool factor(const Subtree& subtree, Scalar* update) {
    top_ = stack_.data();
    waiting_.clear();
    if (!factor(subtree.first, subtree.last, subtree.firstEntry)) return false;
    std::copy(stack_.data(), top_, update);
    return true;
  }

  /// Takes over from the worker that has factored the subtree.
  void adopt(const Subtree& subtree, const Scalar* update) {
    const int root = subtree.last - 1, rows = nodes_.rows[root].size();
    const std::size_t size = sides * triangle(rows), threads = matrix_.threads;
    onEachThread(matrix_.threads, [&](int thread) {
      const std::size_t first = size * thread / threads, last = size * (thread + 1) / threads;
      std::copy(update + first, update + last, top_ + first);
    });
    top_ += size;
    if (rows > 0) waiting_.push_back(root);
  }

  RawArray<Scalar> remainingUpdates() && {
    return waiting_.empty() ? RawArray<Scalar>() : std::move(stack_);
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
        if (!alone_) return false;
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
  FrontalFactors<Scalar>& factors_;
  const bool alone_;
  Front<Scalar, sides> front_;
  RawArray<Scalar> stack_;
  RawArray<int> placeOfRow_;
  std::vector<int> places_, waiting_;
  Scalar* top_;
  std::size_t nextElement_ = 0;
};

template <class Scalar, int sides>
std::optional<FrontalFactors<Scalar>> factorWithSides(const FrontalMatrix& matrix, Scalar shift,
                                                      const Scalar* elementValues) {
  const Supernodes& nodes = matrix.nodes;
  const Subtrees& subtrees = matrix.subtrees;
  FrontalFactors<Scalar> factors;
  factors.nodes = &nodes;
  factors.subtrees = &subtrees;
  factors.inverseDiagonal = RawArray<Scalar>(nodes.eliminated());
  for (int side = 0; side < sides; ++side)
    factors.triangles[side] = RawArray<Scalar>(nodes.offDiagonals);

  const RawArray<Scalar> updates(sides * subtrees.updates);
  const auto updateOf = [&](const Subtree& subtree) {
    return updates.data() + sides * subtree.firstUpdate;
  };
  std::vector<char> done(subtrees.all.size());
  std::deque<Worker<Scalar, sides>> workers;
  for (int thread = 0; thread < subtrees.threads(); ++thread)
    workers.emplace_back(matrix, shift, elementValues, factors, false);
  onEachThread(subtrees.threads(), [&](int thread) {
    for (const int t : subtrees.ofThread[thread])
      done[t] = workers[thread].factor(subtrees.all[t], updateOf(subtrees.all[t]));
  });
  workers.clear();

  // A subtree that needs row exchanges is left to this worker too.
  Worker<Scalar, sides> worker(matrix, shift, elementValues, factors, true);
  int next = 0;
  std::size_t entry = 0;
  for (std::size_t t = 0; t < done.size(); ++t) {
    if (done[t] == 0) continue;
    const Subtree& subtree = subtrees.all[t];
    if (!worker.factor(next, subtree.first, entry)) return std::nullopt;
    worker.adopt(subtree, updateOf(subtree));
    next = subtree.last;
    entry = subtree.lastEntry;
  }
  if (!worker.factor(next, nodes.size(), entry)) return std::nullopt;
  factors.updates = std::move(worker).remainingUpdates();
  return factors;
}

}  // namespace

template <class Scalar>
std::optional<FrontalFactors<Scalar>> factorFronts(const FrontalMatrix& matrix, Scalar shift,
                                                   const Scalar* elementValues) {
  if (matrix.sides == 1) return factorWithSides<Scalar, 1>(matrix, shift, elementValues);
  return factorWithSides<Scalar, 2>(matrix, shift, elementValues);
}

template std::optional<FrontalFactors<double>> factorFronts(const FrontalMatrix&, double,
                                                            const double*);
template std::optional<FrontalFactors<Complex>> factorFronts(const FrontalMatrix&, Complex,
                                                             const Complex*);

}  // namespace RGADI::Details::Frontal
