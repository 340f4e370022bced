#include "RGADI_GalleryFormulas.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RGADI_Error.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_Text.hpp"

namespace RGADI {
namespace Details {
namespace {

/// A band of constant diagonals if it has any, and otherwise a grid with a speed for each axis.
struct Recipe {
  std::string name;
  std::vector<double> diagonals;
  double b, c;
  std::vector<double> speeds;
};

std::vector<Recipe> recipes() {
  return {{"tridiag-weak", {-0.2, -5, -0.3}, 1, 1, {}},
          {"tridiag-skew", {2, -9, -3}, 1, 1, {}},
          {"tridiag-care", {2, -12, -3}, 0.2, 0.1, {}},
          {"pentadiag-care", {1, 2, -12, -3, -2}, 0.2, 0.1, {}},
          {"heat2d", {}, 0, 0, {0, 0}},
          {"heat3d", {}, 0, 0, {0, 0, 0}},
          {"convdiff2d", {}, 0, 0, {100, 1000}},
          {"convdiff3d", {}, 0, 0, {10, 100, 300}}};
}

class Band final : public GalleryCase {
 public:
  Band(Recipe recipe, long long order) : recipe_(std::move(recipe)), order_(order) {}

  long long order() const override { return order_; }
  int inputs() const override { return 1; }
  double entryOfB(long long /*row*/, int /*input*/) const override { return recipe_.b; }
  double entryOfC(int /*output*/, long long /*column*/) const override { return recipe_.c; }

  void addRowOfA(long long row, SparseRows& rows) const override {
    long long column = row - static_cast<long long>(recipe_.diagonals.size() / 2);
    for (const double value : recipe_.diagonals) {
      if (column >= 0 && column < order_) rows.add(column, value);
      ++column;
    }
    rows.endRow();
  }

 private:
  Recipe recipe_;
  long long order_;
};

/// Central differences for lap(u) - sum_d speed_d x_d du/dx_d on the unit cube, with the first axis
/// running fastest. Two inputs act on slabs across the first axis, and two outputs average slabs
/// across the last.
class Grid : public GalleryCase {
 public:
  Grid(const Recipe& recipe, long long side)
      : speeds_(recipe.speeds), side_(side), h_(1 / static_cast<double>(side + 1)) {
    for (std::size_t axis = 1; axis < speeds_.size(); ++axis) pointsPerLayer_ *= side;
    for (std::size_t output = 0; output < outputSlabs.size(); ++output) {
      long long layers = 0;
      for (long long i = 0; i < side; ++i) layers += inSlab(i, outputSlabs[output]) ? 1 : 0;
      require(layers > 0, recipe.name, " needs at least 3 points a side.");
      outputWeights_[output] = 100 / static_cast<double>(layers * pointsPerLayer_);
    }
  }

  long long order() const override { return pointsPerLayer_ * side_; }
  int inputs() const override { return static_cast<int>(inputSlabs.size()); }

  double entryOfB(long long row, int input) const override {
    return inSlab(row % side_, inputSlabs[input]) ? 1 : 0;
  }

  double entryOfC(int output, long long column) const override {
    return inSlab(column / pointsPerLayer_, outputSlabs[output]) ? outputWeights_[output] : 0;
  }

  void addRowOfA(long long row, SparseRows& rows) const override {
    const double diffusion = 1 / (h_ * h_);
    const auto addNeighbour = [&](std::size_t axis, long long stride, int direction) {
      const long long point = row / stride % side_;
      if (point + direction < 0 || point + direction >= side_) return;
      const double convection = speeds_[axis] * (coordinate(point) * (1 / (2 * h_)));
      const double value = diffusion - direction * convection;
      if (value != 0) rows.add(row + direction * stride, value);
    };
    double diagonal = 0;
    long long stride = order();
    for (std::size_t axis = speeds_.size(); axis-- > 0;) {
      stride /= side_;
      addNeighbour(axis, stride, -1);
      diagonal -= 2 * diffusion;
    }
    rows.add(row, diagonal);
    for (std::size_t axis = 0; axis < speeds_.size(); ++axis, stride *= side_) {
      addNeighbour(axis, stride, 1);
    }
    rows.endRow();
  }

 protected:
  /// Whether the point is in the middle half of the first two axes.
  bool inCore(long long row) const {
    const auto inner = [&](long long point) { return std::abs(coordinate(point) - 0.5) <= 0.25; };
    return inner(row % side_) && inner(row / side_ % side_);
  }

 private:
  static constexpr std::array<double, 2> inputSlabs{0.1, 0.6}, outputSlabs{0.2, 0.7};

  double coordinate(long long point) const { return h_ * static_cast<double>(point + 1); }

  // Grid points fall on the edges of slabs, so the rounding of exactly these expressions is part
  // of the systems' definition.
  bool inSlab(long long point, double low) const {
    return low < coordinate(point) && coordinate(point) <= low + 0.2;
  }

  std::vector<double> speeds_;
  long long side_, pointsPerLayer_ = 1;
  double h_;
  std::array<double, 2> outputWeights_{};
};

/// Eddy currents: only the core conducts, and the field in the air around it follows at once. The
/// slabs reach into the air, which gives a feedthrough.
class EddyCurrents final : public Grid {
 public:
  explicit EddyCurrents(long long side) : Grid({"eddy2d", {}, 0, 0, {0, 0}}, side) {}
  bool isDescriptor() const override { return true; }
  double diagonalOfE(long long row) const override { return inCore(row) ? 1 : 0; }
};

}  // namespace

std::unique_ptr<GalleryCase> makeGalleryCase(const std::string& name, long long size) {
  for (const Recipe& recipe : recipes()) {
    if (recipe.name != name) continue;
    require(size >= 1, "The size of ", name, " must be at least 1, not ", size, ".");
    const auto axes = static_cast<double>(std::max<std::size_t>(recipe.speeds.size(), 1));
    require(std::pow(static_cast<double>(size), axes) <= 1e15, name, " of size ", size,
            " is beyond the limit of 1e15 unknowns.");
    if (recipe.speeds.empty()) return std::make_unique<Band>(recipe, size);
    return std::make_unique<Grid>(recipe, size);
  }
  std::vector<std::string> names = descriptorGalleryNames();
  if (std::count(names.begin(), names.end(), name) > 0) {
    constexpr long long largestSide = 10'000'000;
    require(3 <= size && size <= largestSide, name, " needs from 3 to ", largestSide,
            " points a side, not ", size, ".");
    return name == "eddy2d" ? std::make_unique<EddyCurrents>(size) : makeStokesCase(size);
  }
  const std::vector<std::string> regular = galleryNames();
  names.insert(names.begin(), regular.begin(), regular.end());
  throw InputError(text("The gallery has no system \"", name, "\". Did you mean \"",
                        nearest(name, names), "\"? It has ", joined(names, ", "), "."));
}

}  // namespace Details

std::vector<std::string> descriptorGalleryNames() { return {"eddy2d", "stokes2d"}; }

std::vector<std::string> galleryNames() {
  std::vector<std::string> names;
  for (const auto& recipe : Details::recipes()) names.push_back(recipe.name);
  return names;
}

}  // namespace RGADI
