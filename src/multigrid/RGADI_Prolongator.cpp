#include "RGADI_Prolongator.hpp"

#include <utility>

#include "RGADI_Aggregates.hpp"
#include "RGADI_Pages.hpp"

namespace RGADI::Details {

namespace {

/// A coupling with a smaller cosine is weak: it crosses a jump, or runs across an anisotropy. Each
/// coarser level has longer rows, and so smaller cosines.
constexpr double strongCosine = 0.05, cosineDecay = 0.5;
/// A row's largest couplings are strong, however long it is.
constexpr double strongShareOfLargest = 0.7;
/// Smoothing alone solves a row whose cosines add up to less.
constexpr double dominatedCosines = 0.2;
/// Enough to make the candidate smooth within an aggregate.
constexpr int candidateSteps = 10;
/// Over a bound on the spectral radius. The bound is not tight, so this is above the usual 4/3.
constexpr double smoothingWeight = 1.5;
/// Smaller entries of a row of P widen the coarse rows and gain no iteration.
constexpr double keptShareOfLargest = 0.1;
/// With fewer rows, a rank's messages take longer than its arithmetic.
constexpr long long fewestRowsOfARank = 1000;

std::vector<bool> dominatedRows(const Stiffness& K) {
  std::vector<bool> dominated(K.rows());
  for (int i = 0; i < K.rows(); ++i) {
    double sum = 0;
    K.forEachCosine(i, [&](int /*j*/, double cosine) { sum += std::abs(cosine); });
    dominated[i] = sum < dominatedCosines;
  }
  return dominated;
}

/// Among this rank's rows.
Graph strongGraph(const Stiffness& K, const std::vector<bool>& dominated, int depth) {
  std::vector<double> threshold(K.rows());
  const double usual = strongCosine * std::pow(cosineDecay, depth);
  for (int i = 0; i < K.rows(); ++i) {
    double largest = 0;
    K.forEachCosine(
        i, [&](int /*j*/, double cosine) { largest = std::max(largest, std::abs(cosine)); });
    threshold[i] = std::min(usual, strongShareOfLargest * largest);
  }
  Graph graph;
  for (int i = 0; i < K.rows(); ++i) {
    K.forEachCosine(i, [&](int j, double cosine) {
      if (j < K.rows() && !dominated[i] && !dominated[j] &&
          std::abs(cosine) > std::min(threshold[i], threshold[j]))
        graph.index.push_back(j);
    });
    graph.close();
  }
  return graph;
}

/// Of one row: (K c)_i and (|K| c)_i.
struct RowSums {
  double plain, absolute;
};

RowSums rowSums(const Stiffness& K, const std::vector<double>& c, int i) {
  RowSums sums{K.diagonal(i) * c[i], K.diagonal(i) * c[i]};
  K.forEachCoupling(i, [&](int j, double value) {
    sums.plain += value * c[j];
    sums.absolute += std::abs(value) * c[j];
  });
  return sums;
}

/// The mean of |K c| / (|K| c), which is 0 for a null vector.
double roughness(const Comm& comm, const Stiffness& K, const std::vector<double>& c) {
  double sum = 0;
  for (int i = 0; i < K.rows(); ++i)
    if (const RowSums sums = rowSums(K, c, i); c[i] > 0)
      sum += std::abs(sums.plain) / sums.absolute;
  return sumOverRanks(comm, sum);
}

/// A positive vector that K nearly annihilates, by local numbers. It is the constant, unless the
/// unknowns have been scaled. It is 0 in the dominated rows, which hold boundary values.
std::vector<double> nullCandidate(const Comm& comm, const Stiffness& K,
                                  const std::vector<bool>& dominated) {
  std::vector<double> constant(K.rows()), scaled(K.rows());
  for (int i = 0; i < K.rows(); ++i) {
    constant[i] = dominated[i] ? 0 : 1;
    scaled[i] = constant[i] * K.weight(i);
  }
  constant = K.halo().extended(std::move(constant));
  scaled = K.halo().extended(std::move(scaled));
  if (roughness(comm, K, constant) <= 2 * roughness(comm, K, scaled)) return constant;
  for (int step = 0; step < candidateSteps; ++step) {
    std::vector<double> next(K.rows());
    for (int i = 0; i < K.rows(); ++i)
      if (const RowSums sums = rowSums(K, scaled, i); scaled[i] > 0)
        next[i] = scaled[i] * std::max(0.5, 1 - sums.plain / sums.absolute);
    scaled = K.halo().extended(std::move(next));
  }
  // Into the range of a float, in which P is kept.
  const double largest =
      maxOverRanks(comm, scaled.empty() ? 0 : *std::max_element(scaled.begin(), scaled.end()));
  for (double& entry : scaled) entry /= largest;
  return scaled;
}

/// Consecutive ranks hand their rows to the first of them, so no row changes its number.
RowOwners onFewerRanks(std::vector<long long> counts) {
  for (std::size_t rank = 1, first = 0; rank < counts.size(); ++rank) {
    if (counts[first] >= fewestRowsOfARank) {
      first = rank;
    } else {
      counts[first] += std::exchange(counts[rank], 0);
    }
  }
  return RowOwners(counts);
}

using Row = std::vector<std::pair<long long, double>>;

/// Row i of (I - weight K) T, where T has c_j in the column of j's aggregate.
void smoothRow(const Stiffness& K, const std::vector<double>& c,
               const std::vector<long long>& aggregate, int i, Row& row) {
  row.clear();
  if (K.diagonal(i) == 0) return;
  const double weight =
      c[i] > 0 ? smoothingWeight * c[i] / rowSums(K, c, i).absolute : 1 / K.diagonal(i);
  const auto add = [&](int j, double factor) {
    if (aggregate[j] < 0) return;
    auto entry = std::find_if(row.begin(), row.end(),
                              [&](const auto& known) { return known.first == aggregate[j]; });
    if (entry == row.end()) entry = row.insert(entry, {aggregate[j], 0});
    entry->second += factor * c[j];
  };
  add(i, 1 - weight * K.diagonal(i));
  K.forEachCoupling(i, [&](int j, double value) { add(j, -weight * value); });
}

/// Drops the small entries, and keeps the sum, so that P still gives the candidate.
void appendTruncated(Row& row, MatrixRows& P) {
  double largest = 0, dropped = 0, kept = 0;
  for (const auto& [column, value] : row) largest = std::max(largest, std::abs(value));
  const auto isKept = [&](double value) { return std::abs(value) > keptShareOfLargest * largest; };
  for (const auto& [column, value] : row) {
    if (isKept(value)) {
      kept += std::abs(value);
    } else {
      dropped += value;
    }
  }
  std::sort(row.begin(), row.end());
  for (const auto& [column, value] : row) {
    if (!isKept(value)) continue;
    P.column.push_back(column);
    P.value.push_back(static_cast<float>(value + dropped * std::abs(value) / kept));
  }
  P.start.push_back(P.column.size());
}

}  // namespace

Prolongator makeProlongator(const Comm& comm, const Stiffness& K, int depth) {
  const std::vector<bool> dominated = dominatedRows(K);
  std::vector<int> local;
  failTogether(comm, [&] { local = aggregatesOf(strongGraph(K, dominated, depth)); });
  int count = local.empty() ? 0 : *std::max_element(local.begin(), local.end()) + 1;
  // A row whose strong neighbours are all on other ranks stays alone.
  for (int i = 0; i < K.rows(); ++i)
    if (local[i] < 0 && !dominated[i]) local[i] = count++;

  const std::vector<long long> counts = fromEachRank(comm, count);
  const long long first = RowOwners(counts).first(rankOf(comm));
  std::vector<long long> aggregate(K.rows());
  for (int i = 0; i < K.rows(); ++i) aggregate[i] = local[i] < 0 ? -1 : first + local[i];
  aggregate = K.halo().extended(std::move(aggregate));

  const std::vector<double> c = nullCandidate(comm, K, dominated);
  Prolongator result{{{0}, {}, {}}, onFewerRanks(counts)};
  // About what a row has in 3D. Pages that are not written take no memory.
  constexpr std::size_t usualRowLength = 5;
  reserveLarge(result.P.column, usualRowLength * K.rows());
  reserveLarge(result.P.value, usualRowLength * K.rows());
  Row row;
  for (int i = 0; i < K.rows(); ++i) {
    smoothRow(K, c, aggregate, i, row);
    appendTruncated(row, result.P);
  }
  return result;
}

}  // namespace RGADI::Details
