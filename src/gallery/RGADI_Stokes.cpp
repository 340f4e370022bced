
#include <cmath>

#include "RGADI_GalleryFormulas.hpp"

namespace RGADI::Details {

namespace {

/// u' = lap(u) - grad(p) + f and div(u) = 0 in the unit square, with walls on three sides and an
/// outlet at x = 1. Each cell has the velocities on its right and top faces, and then its pressure;
/// the top row of cells lacks the second. Inputs push, and outputs average, the two components in a
/// patch each.
class Stokes final : public GalleryCase {
 public:
  explicit Stokes(long long side) : side_(side) {}

  long long order() const override { return side_ * (3 * side_ - 1); }
  int inputs() const override { return 2; }
  bool isDescriptor() const override { return true; }
  double diagonalOfE(long long row) const override { return placeOf(row).kind == Pressure ? 0 : 1; }

  double entryOfB(long long row, int input) const override {
    return inPatch(placeOf(row), input, 0.3) ? 1 : 0;
  }
  double entryOfC(int output, long long column) const override {
    return inPatch(placeOf(column), output, 0.6) ? 100 / std::pow(patchWidth * cells(), 2) : 0;
  }

  void addRowOfA(long long row, SparseRows& rows) const override {
    const auto [x, y, kind] = placeOf(row);
    const auto add = [&](const Place& place, double value) {
      if (exists(place)) rows.add(rowOf(place), value);
    };
    if (kind == Pressure) {
      add({x, y - 1, Up}, -cells());
      add({x - 1, y, Right}, -cells());
      add({x, y, Right}, cells());
      add({x, y, Up}, cells());
    } else {
      const double diffusion = cells() * cells();
      add({x, y, kind}, -4 * diffusion);
      for (const int step : {-1, 1}) {
        add({x + step, y, kind}, diffusion);
        add({x, y + step, kind}, diffusion);
      }
      add({x, y, Pressure}, cells());
      add({x + (kind == Right ? 1 : 0), y + (kind == Up ? 1 : 0), Pressure}, -cells());
    }
    rows.endRow();
  }

 private:
  enum Kind { Right, Up, Pressure };
  struct Place {
    long long x, y;
    Kind kind;
  };
  static constexpr double patchWidth = 0.35;

  double cells() const { return static_cast<double>(side_); }
  bool isTop(long long y) const { return y == side_ - 1; }

  bool exists(const Place& place) const {
    return 0 <= place.x && place.x < side_ && 0 <= place.y && place.y < side_ &&
           !(place.kind == Up && isTop(place.y));
  }
  long long rowOf(const Place& place) const {
    return 3 * side_ * place.y + (isTop(place.y) ? 2 * place.x + (place.kind == Pressure ? 1 : 0)
                                                 : 3 * place.x + place.kind);
  }
  Place placeOf(long long row) const {
    const long long y = row / (3 * side_), rest = row % (3 * side_);
    if (isTop(y)) return {rest / 2, y, rest % 2 == 0 ? Right : Pressure};
    return {rest / 3, y, static_cast<Kind>(rest % 3)};
  }

  bool inPatch(const Place& place, int component, double center) const {
    const auto near = [&](long long cell) {
      return std::abs((static_cast<double>(cell) + 0.5) / cells() - center) <= patchWidth / 2;
    };
    return place.kind == component && near(place.x) && near(place.y);
  }

  long long side_;
};

}  // namespace

std::unique_ptr<GalleryCase> makeStokesCase(long long side) {
  return std::make_unique<Stokes>(side);
}

}  // namespace RGADI::Details
