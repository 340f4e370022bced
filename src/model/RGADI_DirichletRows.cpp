#include "RGADI_DirichletRows.hpp"

#include "RGADI_Error.hpp"
#include "RGADI_RowMatching.hpp"

namespace RGADI::Details {

namespace {

/// A penalty outweighs its row, and the rates of all other rows, by half the digits at least.
constexpr double penaltyFactor = 1e8;

double offDiagonalSum(const PencilRows& rows, const std::vector<double>& values, int i) {
  double sum = 0;
  for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
    if (rows.column[k] != rows.firstRow + i) sum += std::abs(values[k]);
  return sum;
}

class WithoutRows : public Link {
 public:
  WithoutRows(std::shared_ptr<const System> given, const std::vector<char>& removed,
              const Block& newShape)
      : given_(std::move(given)), kept_(rowsWhere(removed, false), given_->shape(), newShape) {
    const PencilRows& rows = *given_->rows();
    std::vector<double> inverse(rows.rows()), redundant(rows.rows());
    for (const int i : rowsWhere(removed, true)) {
      const double diagonal = rows.a[rows.diagonal(i)];
      (diagonal != 0 ? inverse : redundant)[i] = diagonal != 0 ? -1 / diagonal : 1;
    }
    inverse_ = asColumn(inverse, given_->shape());
    redundant_ = asColumn(redundant, given_->shape());
    listed_ = listedLines(given_->comm(), rows, removed);
  }

  void forward(Operands& operands, Observer& /*observer*/) const override {
    Block B = operands.B;
    require(!operands.usesB() || largestEntry(scaledRows(B, redundant_)) == 0,
            "E is singular, and the system has index 2. B acts on its constraints, so x depends on "
            "the derivative of u. Lift the input into the other equations.");
    if (const Block fixed = scaledRows(B, inverse_); operands.usesB() && largestEntry(fixed) > 0) {
      require(largestEntry(kept_.restricted(given_->applyE(fixed, false))) == 0,
              "B acts on the Dirichlet conditions in ", listed_,
              ", and E has entries in their columns, so x depends on the derivative of u. Lump the "
              "masses there, or lift the input into the other equations.");
      operands.addFeedthrough(operands.CTranspose, fixed);
      B = given_->applyA(fixed, false);
      addScaled(B, 1, operands.B);
    }
    operands.B = kept_.restricted(B);
    for (Block* operand : operands.onUnknowns()) *operand = kept_.restricted(*operand);
  }

  Block factor(const Block& Z) const override { return kept_.extended(Z); }

 private:
  std::shared_ptr<const System> given_;
  RowSubset kept_;
  Block inverse_, redundant_;
  std::string listed_;
};

}  // namespace

DirichletRows findDirichletRows(const Comm& comm, const PencilRows& rows) {
  const std::vector<char> none(rows.rows()), zeroRows = zeroRowsOf(rows, rows.e),
                                             zeroColumns = zeroRowsOf(rows, rows.transposedE());
  // A code may clear only the rows of E. If it has as many zero columns, a lone entry in another
  // column is a constraint, with its multiplier elsewhere.
  const bool columnsLeft = countOf(comm, zeroRows) > countOf(comm, zeroColumns);
  DirichletRows found{none, none, none};
  std::vector<std::pair<int, double>> growing;
  double fastest = 0;
  for (int i = 0; i < rows.rows(); ++i) {
    const std::size_t k = rows.diagonal(i);
    const double a = rows.a[k], e = rows.e[k], others = offDiagonalSum(rows, rows.a, i);
    if (zeroRows[i] != 0) {
      found.removed[i] = a != 0 && others == 0 && (zeroColumns[i] != 0 || columnsLeft) ? 1 : 0;
    } else if (!(std::abs(a) > penaltyFactor * others)) {
      fastest = std::max(fastest, (std::abs(a) + others) / largestInRow(rows, rows.e, i));
    } else if (e != 0 && a / e > 0) {
      growing.emplace_back(i, a / e);
      found.unstable[i] = others == 0 && offDiagonalSum(rows, rows.e, i) == 0 ? 1 : 0;
    }
  }
  fastest = maxOverRanks(comm, fastest);
  for (const auto& [i, rate] : growing) {
    const bool penalty = fastest > 0 && rate > penaltyFactor * fastest;
    if (penalty) found.removed[i] = found.penalties[i] = 1;
    // A diagonal matrix has no boundary.
    if (penalty || fastest == 0) found.unstable[i] = 0;
  }
  return found;
}

std::unique_ptr<Link> removeRows(Model& model, const std::vector<char>& removed) {
  const std::shared_ptr<const System> given = model.system;
  const Comm& comm = given->comm();
  const PencilRows part = principalPart(comm, *given->rows(), rowsWhere(removed, false));
  // What is left may be symmetric.
  model.system = given->withRows(
      pencilRowsOf(comm, nonzeroEntries(part, part.a), nonzeroEntries(part, part.e)));
  return std::make_unique<WithoutRows>(given, removed, model.system->shape());
}

}  // namespace RGADI::Details
