#include "RGADI_Scaling.hpp"

#include "RGADI_Halo.hpp"

namespace RGADI::Details {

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

Scales equilibratingScales(const Comm& comm, const PencilRows& rows, const std::vector<int>& lines,
                           double size) {
  // Each sweep halves the exponents that are left.
  constexpr int sweeps = 10;
  const Halo halo(comm, RowOwners(comm, rows.rows()), rows.column);
  const std::vector<double> ones(rows.rows(), 1);
  Scales scales{ones, ones};
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const std::vector<double> left = halo.extended(scales.equations),
                              right = halo.extended(scales.states);
    bool moved = false;
    for (const int i : lines) {
      double inRow = 0, inColumn = 0;
      for (std::size_t k = rows.rowStart[i]; k < rows.rowStart[i + 1]; ++k) {
        const int j = halo.localNumber(rows.column[k]);
        inRow = std::max(inRow, std::abs(rows.a[k]) * right[j]);
        inColumn = std::max(inColumn, std::abs(rows.transposedA()[k]) * left[j]);
      }
      for (const auto& [scale, largest] : {std::pair(&scales.equations[i], left[i] * inRow),
                                           std::pair(&scales.states[i], right[i] * inColumn)}) {
        if (!std::isnormal(largest)) continue;
        *scale *= std::sqrt(size / largest);
        moved = moved || largest > 2 * size || 2 * largest < size;
      }
    }
    if (!onAnyRank(comm, moved)) break;
  }
  for (std::vector<double>* side : {&scales.equations, &scales.states})
    std::transform(side->begin(), side->end(), side->begin(), nearestPowerOfTwo);
  return scales;
}

}  // namespace RGADI::Details
