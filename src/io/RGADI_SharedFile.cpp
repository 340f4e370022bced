#include "RGADI_SharedFile.hpp"

#include <algorithm>
#include <cstring>
#include <map>
#include "RGADI_RowOwners.hpp"

namespace RGADI::Details {

namespace {

/// About 6 MB of text, which rank 0 gathers in one call.
constexpr long long valuesAtOnce = 1LL << 18U;

/// Stands before the bytes of a run of consecutive items, and says where they belong.
struct RunHeader {
  long long firstItem;
  std::size_t length;
};

/// The run [first, end) may be empty.
void addRun(std::string& runs, long long first, long long end,
            const SharedFile::ItemFormat& format) {
  if (first >= end) return;
  const std::size_t start = runs.size();
  runs.append(sizeof(RunHeader), '\0');
  format(first, end, runs);
  const RunHeader header{first, runs.size() - start - sizeof(RunHeader)};
  std::memcpy(&runs[start], &header, sizeof header);
}

}  // namespace

SharedFile::SharedFile(const std::string& path, const Comm& comm) : comm_(comm) {
  failTogether(comm_, [&] {
    if (comm_.getRank() == 0) file_.emplace(path);
  });
}

void SharedFile::append(std::string_view bytes) {
  if (file_) file_->append(bytes);
}

void SharedFile::appendGathered(const std::string& runs) {
  const std::string gathered = ranksOf(comm_) > 1 ? gatheredOnRoot(comm_, runs) : "";
  std::string_view rest = ranksOf(comm_) > 1 ? gathered : runs;
  std::map<long long, std::string_view> sorted;
  for (RunHeader header{}; !rest.empty(); rest.remove_prefix(sizeof header + header.length)) {
    std::memcpy(&header, rest.data(), sizeof header);
    sorted[header.firstItem] = rest.substr(sizeof header, header.length);
  }
  for (const auto& run : sorted) append(run.second);
}

void SharedFile::appendItems(long long localItems, long long itemsAtOnce,
                             const ItemFormat& format) {
  const RowOwners owners(comm_, localItems);
  const long long own = owners.first(comm_.getRank());
  std::string runs;
  for (long long first = 0; first < owners.total(); first += itemsAtOnce) {
    runs.clear();
    addRun(runs, std::max(first, own), std::min(first + itemsAtOnce, own + localItems),
           [&](long long from, long long to, std::string& bytes) {
             format(from - own, to - own, bytes);
           });
    appendGathered(runs);
  }
}

void SharedFile::appendValues(const RowBlock& block, bool transposed, ValueFormat* format) {
  const auto localRows = static_cast<long long>(block.localRows),
             width = static_cast<long long>(block.columns.size());
  if (transposed)
    return appendItems(localRows * width, valuesAtOnce,
                       [&](long long first, long long end, std::string& bytes) {
                         for (long long k = first; k < end; ++k)
                           format(block.columns[k % width] + k / width, 1, bytes);
                       });
  const long long n = block.globalRows, own = RowOwners(comm_, localRows).first(comm_.getRank());
  std::string runs;
  for (long long first = 0; first < n * width; first += valuesAtOnce) {
    const long long end = std::min(n * width, first + valuesAtOnce);
    runs.clear();
    for (long long j = first / n; j * n < end; ++j)
      addRun(runs, std::max(first, j * n + own), std::min(end, j * n + own + localRows),
             [&](long long from, long long to, std::string& bytes) {
               format(block.columns[j] + (from - j * n - own), to - from, bytes);
             });
    appendGathered(runs);
  }
}

void SharedFile::commit() {
  failTogether(comm_, [&] {
    if (file_) file_->commit();
  });
}

}  // namespace RGADI::Details
