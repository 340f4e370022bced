#include "RGADI_Structure.hpp"

#include "RGADI_DirichletRows.hpp"
#include "RGADI_Halo.hpp"
#include "RGADI_PhaseTimer.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

namespace {

constexpr std::size_t mostListed = 4;
/// A sum below this share of its terms is zero, as far as an assembly can tell.
constexpr double cancelledSum = 1e-13;

/// The algebraic equations and unknowns that are not Dirichlet's, and the entries that they meet.
class AlgebraicLines {
 public:
  AlgebraicLines(const Comm& comm, const PencilRows& rows, const std::vector<char>& removed)
      : rows_(rows),
        halo_(comm, RowOwners(comm, rows.rows()), rows.column),
        removed_(halo_.extended<double>({removed.begin(), removed.end()})) {
    for (const bool transposed : {false, true}) {
      std::vector<double> zero(rows.rows());
      for (int i = 0; i < rows.rows(); ++i)
        if (removed[i] == 0 && sums(transposed ? rows.transposedE() : rows.e, i, nullptr).size == 0)
          zero[i] = 1;
      zero_[transposed ? 1 : 0] = halo_.extended(std::move(zero));
    }
  }

  /// The zero rows of E, or its zero columns.
  std::vector<char> flags(bool columns) const {
    return flagged([&](int i) { return isZero(columns, i); });
  }
  /// Those of them that have no entry of A in the algebraic block, or none at all.
  std::vector<char> empty(bool columns, bool inBlock) const {
    return flagged(
        [&](int i) { return isZero(columns, i) && sumsOfA(columns, i, inBlock).size == 0; });
  }
  /// The other rows of A, or its other columns, whose algebraic entries do not add up to zero.
  std::vector<char> seeingConstants(bool columns) const {
    return flagged([&](int i) {
      const Sums found = sumsOfA(columns, i, true);
      return removed_[i] == 0 && std::abs(found.sum) > cancelledSum * found.size;
    });
  }

 private:
  struct Sums {
    double sum = 0, size = 0;
  };

  bool isZero(bool column, int i) const { return zero_[column ? 1 : 0][i] != 0; }

  Sums sums(const std::vector<double>& values, int i, const std::vector<double>* within) const {
    Sums result;
    for (std::size_t k = rows_.rowStart[i]; k < rows_.rowStart[i + 1]; ++k) {
      const int j = halo_.localNumber(rows_.column[k]);
      if (removed_[j] != 0 || (within != nullptr && (*within)[j] == 0)) continue;
      result.sum += values[k];
      result.size += std::abs(values[k]);
    }
    return result;
  }
  Sums sumsOfA(bool column, int i, bool inBlock) const {
    return sums(column ? rows_.transposedA() : rows_.a, i,
                inBlock ? &zero_[column ? 0 : 1] : nullptr);
  }

  template <class Holds>
  std::vector<char> flagged(const Holds& holds) const {
    std::vector<char> flags(rows_.rows());
    for (int i = 0; i < rows_.rows(); ++i) flags[i] = holds(i) ? 1 : 0;
    return flags;
  }

  const PencilRows& rows_;
  Halo halo_;
  std::vector<double> removed_;
  std::array<std::vector<double>, 2> zero_;
};

/// As the pressure of an enclosed flow: one constraint is then the sum of the others.
bool leavesConstantFree(const Comm& comm, const AlgebraicLines& lines) {
  return countOf(comm, lines.seeingConstants(false)) == 0 &&
         countOf(comm, lines.seeingConstants(true)) == 0;
}

std::string counted(long long count, const char* noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

/// Sets the index, and returns it in words.
std::string classify(const Comm& comm, const PencilRows& rows, const std::vector<char>& removed,
                     Structure& structure) {
  const AlgebraicLines lines(comm, rows, removed);
  const std::vector<char> equations = lines.flags(false), unknowns = lines.flags(true);
  const long long count = countOf(comm, equations),
                  order = countOf(comm, std::vector<char>(rows.rows(), 1)) - countOf(comm, removed);
  const auto listed = [&](const std::vector<char>& flags, bool columns) {
    return listedLines(comm, rows, flags, columns ? "column" : "row");
  };
  structure.algebraicRows = listed(equations, false);
  if (const long long columns = countOf(comm, unknowns); columns != count)
    throw InputError(text(
        "E is singular, with ", counted(count, "zero row"),
        count > 0 ? " (" + structure.algebraicRows + ")" : "", " but ",
        counted(columns, "zero column"), columns > 0 ? " (" + listed(unknowns, true) + ")" : "",
        ". Combine the equations or change the unknowns until there are as many of each."));
  require(count < order,
          "E is zero but for Dirichlet rows, so it is singular and the system has no states. Leave "
          "E out for the identity.");
  if (count == 0) return "";

  for (const bool columns : {false, true})
    if (const std::string empty = listed(lines.empty(columns, false), columns); !empty.empty())
      throw InputError(
          structure.refusal("A is zero too in " + empty + ", so the pencil is singular."));
  if (countOf(comm, lines.empty(false, true)) < count) {
    for (const bool columns : {false, true})
      if (const std::string empty = listed(lines.empty(columns, true), columns); !empty.empty())
        throw InputError(
            structure.refusal("Their block of A is zero in " + empty + ", but not everywhere."));
    structure.index = 1;
    return "index 1 with " + counted(count, "algebraic equation");
  }
  structure.index = 2;
  const bool redundant = structure.hasRedundantConstraint = leavesConstantFree(comm, lines);
  require(2 * count - (redundant ? 1 : 0) < order,
          structure.refusal("They are as many constraints as there are other unknowns, or more."));
  return "index 2 with " + counted(count, "constraint") +
         (redundant ? ", of which the first is redundant and has the multiplier 0" : "");
}

}  // namespace

std::string Structure::refusal(const std::string& reason) const {
  return "E is singular, with algebraic equations in " + algebraicRows + ". " + reason +
         " RGADI solves index 1, where that block of A is regular, and index 2, where it is zero "
         "and the constraints are independent. Bring the system to one of these forms.";
}

std::vector<char> couplingEntries(const Comm& comm, const PencilRows& rows,
                                  const std::vector<char>& flags) {
  const Halo halo(comm, RowOwners(comm, rows.rows()), rows.column);
  const std::vector<double> all = halo.extended<double>({flags.begin(), flags.end()});
  std::vector<char> coupling(rows.column.size());
  for (int i = 0; i < rows.rows(); ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      coupling[k] = all[i] != all[halo.localNumber(rows.column[k])] ? 1 : 0;
  return coupling;
}

long long countOf(const Comm& comm, const std::vector<char>& flags) {
  return static_cast<long long>(
      sumOverRanks(comm, static_cast<double>(std::count(flags.begin(), flags.end(), 1))));
}

std::string listedLines(const Comm& comm, const PencilRows& rows, const std::vector<char>& flags,
                        const std::string& noun) {
  const long long count = countOf(comm, flags);
  if (count == 0) return "";
  std::vector<long long> first;
  for (int i = 0; i < rows.rows() && first.size() < mostListed; ++i)
    if (flags[i] != 0) first.push_back(rows.firstRow + i + 1);
  std::vector<std::string> numbers;
  for (const long long row : concatenated(comm, first))
    if (numbers.size() < mostListed) numbers.push_back(std::to_string(row));
  const long long more = count - static_cast<long long>(numbers.size());
  return noun + (count > 1 ? "s " : " ") + joined(numbers, ", ") +
         (more > 0 ? text(" and ", more, " more") : "");
}

std::unique_ptr<Link> findStructure(Model& model, const Context& context) {
  const System& system = *model.system;
  if (system.rows() == nullptr) return nullptr;
  const Comm& comm = system.comm();
  const PencilRows& rows = *system.rows();
  const PhaseTimer timer(context.report.seconds, Phase::Analysis);
  const bool singular = system.hasMass() && hasZeroLineInE(comm, rows);
  if (system.isMatrixFree() || system.hasUserSolver()) {
    require(!singular,
            "E is singular: it has a row or column of zeros. That needs A and E as matrices, and "
            "RGADI's own shifted solves.");
    return nullptr;
  }
  Structure& structure = model.structure;
  const DirichletRows dirichlet = findDirichletRows(comm, rows);
  if (const std::string unstable = listedLines(comm, rows, dirichlet.unstable); !unstable.empty())
    structure.unstableRowsHint = " A and E have lone diagonal entries of one sign in " + unstable +
                                 ". If that is for a Dirichlet condition, put 0 on the diagonal of "
                                 "E there, or negate that of A.";
  if (const std::string penalties = listedLines(comm, rows, dirichlet.penalties);
      !penalties.empty())
    context.observer.warn("A has a huge diagonal entry in " + penalties +
                          ". That is taken for the penalty of a Dirichlet condition, and those "
                          "unknowns are left out.");
  const long long fixed = countOf(comm, dirichlet.removed);
  if (!singular && fixed == 0) return nullptr;

  const std::string index = classify(comm, rows, dirichlet.removed, structure);
  structure.description = fixed > 0 ? counted(fixed, "Dirichlet row") : "";
  structure.description += (fixed > 0 && !index.empty() ? ", and " : "") + index;
  context.observer.note("Structure: " + structure.description);
  return fixed > 0 ? removeRows(model, dirichlet) : nullptr;
}

}  // namespace RGADI::Details
