#include "RGADI_PhaseTimer.hpp"
#include "RGADI_RowMatching.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

namespace {

bool hasZeroOnDiagonal(const System& system) {
  const PencilRows& rows = *system.rows();
  bool found = false;
  for (int i = 0; i < rows.rows() && !found; ++i)
    found = rows.a[rows.diagonal(i)] == 0 && rows.e[rows.diagonal(i)] == 0;
  return onAnyRank(system.comm(), found);
}

class BackToUsersEquations : public WayBack {
 public:
  BackToUsersEquations(Permutation permutation, Block usersShape)
      : permutation_(std::move(permutation)), shape_(std::move(usersShape)) {}

  Block factor(const Block& Z) const override { return permutation_.undo(Z, shape_); }
  Block dualFactor(const Block& Z) const override { return onShape(Z, shape_); }
  Block feedback(const Block& G) const override { return onShape(G, shape_); }

 private:
  Permutation permutation_;
  Block shape_;
};

}  // namespace

// (A, E, B) becomes (P A, P E, P B), and X becomes P X P^T. K and the controllability Gramian stay.
// A regular E has an order with no zero on its diagonal, which then suits every shift.
std::unique_ptr<WayBack> matchEquations(Model& model, const Context& context) {
  const System& given = *model.system;
  // CG needs the symmetry that another order may break.
  if (given.isMatrixFree() || given.hasUserSolver() || !given.hasMass() ||
      context.options.shifted.krylovMethod == "CG")
    return nullptr;
  const PhaseTimer timer(context.report.seconds, Phase::Analysis);
  if (!hasZeroOnDiagonal(given)) return nullptr;
  const Comm& comm = given.comm();
  const PencilRows& rows = *given.rows();
  const MatrixRows e = nonzeroEntries(rows, rows.e);
  std::optional<Numbering> numbering = matchRows(comm, e);
  if (!numbering) return nullptr;
  context.observer.note(
      "Matched: the equations are put in an order with no zero on the diagonal of E");
  const Block usersShape = given.shape();
  model.system = given.withRows(
      pencilRowsOf(comm, withRowsMoved(comm, nonzeroEntries(rows, rows.a), *numbering),
                   withRowsMoved(comm, e, *numbering)));
  Permutation permutation(comm, std::move(*numbering));
  Operands& operands = model.operands;
  operands.B = permutation.apply(operands.B, model.system->shape());
  for (Block* operand : {&operands.CTranspose, &operands.initialFeedbackTranspose})
    *operand = onShape(*operand, model.system->shape());
  return std::make_unique<BackToUsersEquations>(std::move(permutation), usersShape);
}

}  // namespace RGADI::Details
