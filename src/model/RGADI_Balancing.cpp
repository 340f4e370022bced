#include "RGADI_Osborne.hpp"
#include "RGADI_PhaseTimer.hpp"
#include "RGADI_Transformation.hpp"

namespace RGADI::Details {

namespace {

/// Feedback Only and its criterion have no factor from which to take the user's residual.
bool mayBalance(const System& system, const Options& options) {
  return !system.isMatrixFree() && !system.hasUserSolver() && !options.exactIterates &&
         !options.feedbackOnly && !options.stopOnFeedbackChange;
}

std::vector<double> rowNorms(const Block& x, double factor) {
  const HostRows<const double> rows = x.storage().read();
  std::vector<double> norms(x.layout().localRows);
  for (int j = 0; j < x.columns(); ++j)
    for (std::size_t i = 0; i < norms.size(); ++i)
      norms[i] = std::max(norms[i], factor * std::abs(rows.column(j)[i]));
  return norms;
}

Ports portsOf(const Operands& operands) {
  if (operands.B.empty() || operands.CTranspose.empty()) return {};
  const auto root = [](const Matrix& weight) {
    const double norm = weight.empty() || !isFinite(weight) ? 1 : frobeniusNorm(weight);
    return norm > 0 ? std::sqrt(norm) : 1;
  };
  return {rowNorms(operands.B, 1 / root(operands.R)),
          rowNorms(operands.CTranspose, root(operands.Q)), operands.equation == Equation::Riccati};
}

PencilRows scaledPencil(const Comm& comm, PencilRows rows, const Scales& scales) {
  const Halo halo(comm, RowOwners(comm, rows.rows()), rows.column);
  const std::vector<double> left = halo.extended(scales.equations),
                            right = halo.extended(scales.states);
  if (rows.symmetric && onAnyRank(comm, left != right)) {
    rows.symmetric = false;
    rows.aTransposed = rows.a;
    rows.eTransposed = rows.e;
  }
  for (int i = 0; i < rows.rows(); ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const int j = halo.localNumber(rows.column[k]);
      rows.a[k] *= left[i] * right[j];
      rows.e[k] *= left[i] * right[j];
      if (rows.symmetric) continue;
      rows.aTransposed[k] *= left[j] * right[i];
      rows.eTransposed[k] *= left[j] * right[i];
    }
  return rows;
}

Block asColumn(const std::vector<double>& values, const Block& shape) {
  Block column = shape.create(1);
  column.fill([&](long long row, int /*column*/) { return values[row - shape.layout().firstRow]; });
  return column;
}

class Unbalanced : public WayBack {
 public:
  Unbalanced(Block equations, Block states, Block usersShape)
      : equations_(std::move(equations)),
        states_(std::move(states)),
        shape_(std::move(usersShape)) {}

  Block factor(const Block& Z) const override { return onShape(scaledRows(Z, equations_), shape_); }
  Block dualFactor(const Block& Z) const override {
    return onShape(scaledRows(Z, states_), shape_);
  }
  Block feedback(const Block& G) const override {
    return onShape(scaledRows(G, states_, -1), shape_);
  }

 private:
  Block equations_, states_, shape_;
};

}  // namespace

// (A, E, B, C, K) becomes (L A R, L E R, L B, C R, K R), for diagonal L and R of powers of two, so
// no digit changes. X is L X' L, and R X' R for the controllability Gramian.
std::unique_ptr<WayBack> balanceStates(Model& model, const Context& context) {
  const System& given = *model.system;
  if (!mayBalance(given, context.options)) return nullptr;
  const PhaseTimer timer(context.report.seconds, Phase::Analysis);
  const std::optional<Scales> scales =
      balancingScales(given.comm(), *given.rows(), portsOf(model.operands),
                      context.options.shifted.krylovMethod == "CG");
  if (!scales) return nullptr;
  context.observer.note("Balanced: the states and equations are scaled by powers of two");
  const Block usersShape = given.shape();
  model.system = given.withRows(scaledPencil(given.comm(), *given.rows(), *scales));

  const Block& shape = model.system->shape();
  Operands& operands = model.operands;
  operands.equationScale = asColumn(scales->equations, shape);
  operands.stateScale = asColumn(scales->states, shape);
  operands.B = scaledRows(onShape(operands.B, shape), operands.equationScale);
  for (Block* operand : {&operands.CTranspose, &operands.initialFeedbackTranspose})
    *operand = scaledRows(onShape(*operand, shape), operands.stateScale);
  return std::make_unique<Unbalanced>(operands.equationScale, operands.stateScale, usersShape);
}

}  // namespace RGADI::Details
