#pragma once

#include "RGADI_BlockStore.hpp"
#include "RGADI_Pencil.hpp"
#include "RGADI_ResidualForm.hpp"
#include "RGADI_Step.hpp"
#include "RGADI_TallQr.hpp"

namespace RGADI::Details {

/// The blocks V of an iteration, and the small matrices that describe them. Every extraction is a
/// small matrix c, for the factor V c.
class Basis {
 public:
  Basis(const Pencil& pencil, Block W, bool quadratic)
      : pencil_(pencil), W_(std::move(W)), quadratic_(quadratic) {}

  void append(const Step& step, const Block& V);
  int columns() const { return V_.columns(); }
  const BlockStore& vectors() const { return V_; }

  /// Collective: the R of [W, N V], for the first W. Only columns that are new cost time, unless
  /// the call before was marked as the `last`, which saves memory.
  Matrix triangle(bool last);
  /// Collective: the form of Z = V, from the steps' relation and no product with M. It holds as far
  /// as the solves were exact.
  ResidualForm form(bool last);

 private:
  Pencil pencil_;
  Block W_;
  bool quadratic_;
  BlockStore V_;
  std::vector<Step> steps_;
  TallQr qr_;
  bool closed_ = false;
};

}  // namespace RGADI::Details
