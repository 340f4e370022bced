#include "Meshes.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace RGADI::Testing {
namespace {

using Point = std::array<double, 3>;

class Assembly {
 public:
  explicit Assembly(const Mesh& mesh)
      : mesh_(mesh), d_(mesh.dimension), strides_{1, mesh.side, mesh.side * mesh.side} {
    Random random(mesh.seed);
    points_.resize(strides_[d_ - 1] * static_cast<std::size_t>(mesh.side));
    std::vector<int> free;
    for (int v = 0; v < static_cast<int>(points_.size()); ++v) {
      for (int axis = 0; axis < d_; ++axis) {
        const int index = indexOf(v, axis);
        const bool inside = index > 0 && index < mesh.side - 1;
        points_[v][axis] = (index + (inside ? random.uniform(-0.3, 0.3) : 0)) / (mesh.side - 1);
      }
      if (indexOf(v, 0) > 0) free.push_back(v);
    }
    const int n = static_cast<int>(free.size());
    for (int i = 1; i < n; ++i) std::swap(free[i], free[random.integer(0, i)]);
    unknown_.assign(points_.size(), -1);
    for (int i = 0; i < n; ++i) unknown_[free[i]] = i;
    system_.A = system_.E = Matrix(n, n);
    for (int v = 0; v < static_cast<int>(points_.size()); ++v) addCell(v);
    system_.B = patches(2, random);
    system_.C = patches(3, random).transposed();
  }

  const DenseSystem& system() const { return system_; }

 private:
  int indexOf(int vertex, int axis) const { return vertex / strides_[axis] % mesh_.side; }

  /// Kuhn's simplices: one for each order of the axes, along the path to the opposite corner.
  void addCell(int corner) {
    std::vector<int> axes(d_);
    std::iota(axes.begin(), axes.end(), 0);
    for (const int axis : axes)
      if (indexOf(corner, axis) == mesh_.side - 1) return;
    do {
      std::vector<int> vertices{corner};
      for (const int axis : axes) vertices.push_back(vertices.back() + strides_[axis]);
      addElement(vertices);
    } while (std::next_permutation(axes.begin(), axes.end()));
  }

  void addElement(const std::vector<int>& vertices) {
    const int k = d_ + 1;
    Matrix corners(k, k);
    Point centre{0, 0, d_ == 2 ? 0.5 : 0};
    for (int i = 0; i < k; ++i) {
      corners(i, 0) = 1;
      for (int axis = 0; axis < d_; ++axis) {
        corners(i, 1 + axis) = points_[vertices[i]][axis];
        centre[axis] += points_[vertices[i]][axis] / k;
      }
    }
    double volume = d_ == 2 ? 1.0 / 2 : 1.0 / 6;
    for (const double value : svd(corners).values) volume *= value;
    const Matrix gradients = inverse(corners).rowRange(1, d_),
                 products = transposeTimes(gradients, gradients);
    const double x = centre[0] - 0.5, y = centre[1] - 0.5;
    const double conductivity = std::hypot(x, y, centre[2] - 0.5) < 0.3 ? mesh_.contrast : 1;
    // The stream function is (1/4 - x^2) (1/4 - y^2), so no flow crosses the boundary.
    const double flowX = -8 * mesh_.speed * y * (0.25 - x * x),
                 flowY = 8 * mesh_.speed * x * (0.25 - y * y);
    for (int i = 0; i < k; ++i)
      for (int j = 0; j < k; ++j) {
        const int row = unknown_[vertices[i]], column = unknown_[vertices[j]];
        if (row < 0 || column < 0) continue;
        const double transport = (flowX * gradients(0, j) + flowY * gradients(1, j)) / k;
        system_.A(row, column) -=
            volume * (conductivity * products(std::min(i, j), std::max(i, j)) + transport);
        system_.E(row, column) += volume * (i == j ? 2 : 1) / (k * (k + 1));
      }
  }

  Matrix patches(int count, Random& random) const {
    Matrix inside(system_.order(), count);
    for (int j = 0; j < count; ++j) {
      const double x = random.uniform(0.2, 0.8), y = random.uniform(0.2, 0.8);
      for (std::size_t v = 0; v < points_.size(); ++v)
        if (unknown_[v] >= 0 && std::hypot(points_[v][0] - x, points_[v][1] - y) < 0.2)
          inside(unknown_[v], j) = 10;
    }
    return system_.E * inside;
  }

  Mesh mesh_;
  int d_;
  std::array<int, 3> strides_;
  std::vector<Point> points_;
  /// Of each vertex; -1 on the fixed face.
  std::vector<int> unknown_;
  DenseSystem system_;
};

Matrix scaledRows(const Matrix& a, const std::vector<double>& scale) {
  return a.transposed().scaledColumns(scale).transposed();
}

}  // namespace

DenseSystem Mesh::system() const { return Assembly(*this).system(); }

DenseSystem withScaledUnknowns(DenseSystem system, const std::vector<double>& scale) {
  for (Matrix* a : {&system.A, &system.E})
    for (int j = 0; j < a->columns(); ++j)
      for (int i = 0; i < a->rows(); ++i) (*a)(i, j) *= scale[i] * scale[j];
  system.B = scaledRows(system.B, scale);
  system.C = system.C.scaledColumns(scale);
  return system;
}

DenseSystem withoutMassMatrix(DenseSystem system) {
  std::vector<double> inverseMass(system.order());
  for (int i = 0; i < system.order(); ++i) inverseMass[i] = 1 / system.E(i, i);
  system.A = scaledRows(system.A, inverseMass);
  system.B = scaledRows(system.B, inverseMass);
  system.E = {};
  return system;
}

}  // namespace RGADI::Testing
