#include "RGADI_Skewness.hpp"

#include <cmath>

namespace RGADI::Details {

namespace {

/// Below this Peclet number, the symmetric part describes A well enough.
constexpr double harmlessPeclet = 0.01;
/// The sweeps remove what is rough in the scales. What is left acts like a mild convection.
constexpr int evenSweeps = 20, weightedSweeps = 10;
/// Jacobi's usual weight, without which a checkerboard would stay.
constexpr double sweepWeight = 2.0 / 3;
/// Convection looks partly like a scaling, but no scaling halves it.
constexpr double worthwhilePecletShare = 0.5;

/// Of full upwinding. Less keeps the correction more accurate, and the smoother copes with the
/// rest.
constexpr double upwindShare = 0.75;

/// log r, such that r_i a_ij is about r_j a_ji. By local numbers.
std::vector<double> logarithmicScales(const PencilRows& rows, const Halo& halo) {
  std::vector<float> wanted(rows.column.size()), weight(rows.column.size());
  for (std::size_t k = 0; k < rows.column.size(); ++k) {
    if (!(rows.a[k] * rows.aTransposed[k] > 0)) continue;
    wanted[k] = static_cast<float>(std::log(rows.aTransposed[k] / rows.a[k]));
    weight[k] = 1;
  }
  std::vector<double> scale(rows.rows() + halo.size());
  for (int sweep = 0; sweep < evenSweeps + weightedSweeps; ++sweep) {
    std::vector<double> next(rows.rows());
    for (int i = 0; i < rows.rows(); ++i) {
      double change = 0, total = 0;
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
        const int j = halo.localNumber(rows.column[k]);
        // Even weights converge fastest, and the largest couplings must end the most symmetric.
        const double share =
            j == i ? 0 : weight[k] * (sweep < evenSweeps ? 1 : std::abs(rows.a[k]));
        change += share * (scale[j] + wanted[k] - scale[i]);
        total += share;
      }
      next[i] = scale[i] + (total > 0 ? sweepWeight * change / total : 0);
    }
    scale = halo.extended(std::move(next));
  }
  return scale;
}

}  // namespace

double meanPeclet(const Comm& comm, const PencilRows& rows) {
  double sum = 0;
  for (int i = 0; i < rows.rows() && !rows.symmetric; ++i) {
    double skew = 0;
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k)
      skew += std::abs(rows.a[k] - rows.aTransposed[k]) / 2;
    if (const double diagonal = std::abs(rows.a[rows.diagonal(i)]); diagonal > 0)
      sum += skew / diagonal;
  }
  return sumOverRanks(comm, sum) / sumOverRanks(comm, rows.rows());
}

void addUpwinding(PencilRows& rows) {
  for (int i = 0; i < rows.rows() && !rows.symmetric; ++i) {
    const std::size_t diagonal = rows.diagonal(i);
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const double added = upwindShare * std::abs(rows.a[k] - rows.aTransposed[k]) / 2 -
                           std::abs(rows.symmetricA(k));
      if (added <= 0) continue;
      for (std::vector<double>* values : {&rows.a, &rows.aTransposed}) {
        (*values)[k] += added;
        (*values)[diagonal] -= added;
      }
    }
  }
}

std::optional<ScaledRows> symmetrizedByScaling(const Comm& comm, const PencilRows& rows,
                                               const Halo& halo) {
  const double peclet = meanPeclet(comm, rows);
  if (peclet < harmlessPeclet) return std::nullopt;
  ScaledRows scaled{logarithmicScales(rows, halo), rows};
  for (double& scale : scaled.scale) scale = std::exp(scale);
  for (int i = 0; i < rows.rows(); ++i)
    for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
      const double own = scaled.scale[i], other = scaled.scale[halo.localNumber(rows.column[k])];
      scaled.rows.a[k] *= own;
      scaled.rows.e[k] *= own;
      scaled.rows.aTransposed[k] *= other;
      scaled.rows.eTransposed[k] *= other;
    }
  if (meanPeclet(comm, scaled.rows) < worthwhilePecletShare * peclet) return scaled;
  return std::nullopt;
}

}  // namespace RGADI::Details
