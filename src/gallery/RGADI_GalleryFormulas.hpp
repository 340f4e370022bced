#pragma once

#include <memory>
#include <string>

#include "RGADI_GalleryCase.hpp"
#include "RGADI_SparseRows.hpp"

namespace RGADI::Details {

/// The formulas of a generated system, row by row. It has as many outputs as inputs.
class GalleryCase {
 public:
  virtual ~GalleryCase() = default;

  virtual long long order() const = 0;
  virtual int inputs() const = 0;
  virtual void addRowOfA(long long row, SparseRows& rows) const = 0;
  /// E is diagonal, and is left out unless the system is a descriptor system.
  virtual bool isDescriptor() const { return false; }
  virtual double diagonalOfE(long long /*row*/) const { return 1; }
  virtual double entryOfB(long long row, int input) const = 0;
  virtual double entryOfC(int output, long long column) const = 0;
};

/// Staggered differences for the Stokes equations on this many cells a side.
std::unique_ptr<GalleryCase> makeStokesCase(long long side);

/// Throws an InputError for an unknown name or an impossible size.
std::unique_ptr<GalleryCase> makeGalleryCase(const std::string& name, long long size);

}  // namespace RGADI::Details
