#pragma once

#include "RGADI_MatrixEquation.hpp"
#include "RGADI_ReductionMethod.hpp"
#include "RGADI_StandardForm.hpp"

namespace RGADI::Details {

/// The solutions of a reduction's two equations. One set of factorizations serves both, since the
/// second solves with the transposes. All of it is collective.
class Gramians {
 public:
  /// The arguments must outlive this object.
  Gramians(const Context& context, const ReductionMethod& method, const Model& model);

  /// Starts or continues both, and adds their work to the report. Returns why they cannot be used,
  /// if they cannot.
  Termination solve(const Request& request);

  /// Side 0 is that of the inputs, and side 1 that of the outputs.
  Block factor(int side);
  const Report& reportOf(int side) const { return sides_[side].report; }
  /// The larger of the two, in the working norm.
  double residual();
  /// Whether a tighter goal may give better ones.
  bool canImprove();

  ShiftedSolves& solves() { return *solves_; }
  const StandardEquation& equation() const { return sides_[1].attempts->equation(); }

 private:
  struct Side {
    Report report;
    std::optional<StandardForm> form;
    std::optional<Attempts> attempts;
  };
  void solveSide(Side& side, const Request& request);

  Context context_;
  Wording wording_;
  std::optional<ShiftedSolves> solves_;
  std::array<Side, 2> sides_;
};

/// Gives the report the steps and residuals of the two as if they were one solve.
void mergeReports(const Report& first, const Report& second, Report& whole);

}  // namespace RGADI::Details
