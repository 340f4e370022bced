#pragma once

#include "RGADI_ModelChain.hpp"
#include "RGADI_Reuse.hpp"
#include "RGADI_ShiftedSolves.hpp"

namespace RGADI::Details {

/// The prepared system and its shifted solves, for one solve or from one to the next. All of it is
/// collective.
class Workspace {
 public:
  /// `settings` stands for the parameters that what is kept depends on.
  void expect(Reuse reuse, std::string settings);

  const ModelChain& prepare(Model given, const Context& context);
  /// For the prepared system, and solves of about this many columns.
  ShiftedSolves& solves(int columns, const Context& context);
  /// A result of the prepared chain, on the user's map.
  Block onUsersMap(const Block& x) const;
  /// Frees what the next solve is not to use.
  void finish();
  void clear();
  bool keepsFactorizations() const { return reuse_ == Reuse::Factorizations; }

 private:
  bool holds(const System& given) const;

  Reuse reuse_ = Reuse::Nothing;
  std::string settings_;
  /// The user may change the matrices in place, so what is kept stands on a copy.
  std::shared_ptr<const System> copy_;
  Block usersShape_;
  std::optional<ModelChain> prepared_;
  std::unique_ptr<ShiftedSolves> solves_;
  std::shared_ptr<const KnownAnalysis> analysis_;
};

}  // namespace RGADI::Details
