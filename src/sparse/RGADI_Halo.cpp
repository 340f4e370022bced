#include "RGADI_Halo.hpp"

namespace RGADI::Details {

namespace {

std::vector<long long> rowsOutside(const std::vector<long long>& columns, long long first,
                                   int count) {
  std::vector<long long> rows;
  for (const long long column : columns)
    if (column < first || column >= first + count) rows.push_back(column);
  std::sort(rows.begin(), rows.end());
  return {rows.begin(), std::unique(rows.begin(), rows.end())};
}

std::vector<int> ownersOf(const RowOwners& owners, const std::vector<long long>& rows) {
  std::vector<int> ranks(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) ranks[k] = owners.of(rows[k]);
  return ranks;
}

}  // namespace

Halo::Halo(const Comm& comm, const RowOwners& owners, const std::vector<long long>& columns)
    : alone_(ranksOf(comm) == 1),
      first_(owners.first(rankOf(comm))),
      ownRows_(owners.count(rankOf(comm))),
      rows_(rowsOutside(columns, first_, ownRows_)),
      requests_(comm, ownersOf(owners, rows_)) {
  for (const long long row : requests_.forward(rows_))
    wanted_.push_back(static_cast<int>(row - first_));
}

void Halo::addToOwners(const double* halo, double* own, int width) const {
  if (alone_) return;
  std::vector<double> packed(wanted_.size() * width);
  requests_.forward(halo, packed.data(), width);
  for (std::size_t k = 0; k < wanted_.size(); ++k)
    for (int j = 0; j < width; ++j)
      own[static_cast<std::size_t>(wanted_[k]) * width + j] += packed[k * width + j];
}

}  // namespace RGADI::Details
