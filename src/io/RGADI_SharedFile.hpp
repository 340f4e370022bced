#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>
#include "RGADI_AtomicFile.hpp"
#include "RGADI_Collective.hpp"

namespace RGADI::Details {

/// One rank's rows of a dense matrix. The ranks hold consecutive blocks, in their order.
struct RowBlock {
  long long globalRows = 0;
  std::size_t localRows = 0;
  std::vector<const double*> columns;
};

/// A file that rank 0 writes from the bytes of all ranks, a few megabytes at a time. Every call is
/// collective, and throws on all ranks together.
class SharedFile {
 public:
  /// Appends the bytes of some consecutive items, or values.
  using ItemFormat = std::function<void(long long first, long long end, std::string& bytes)>;
  using ValueFormat = void(const double* values, std::size_t count, std::string& bytes);

  SharedFile(const std::string& path, const Comm& comm);

  /// Bytes that are the same on all ranks.
  void append(std::string_view bytes);
  /// Items of which each rank has so many, in the order of the ranks. A rank numbers its own from
  /// 0.
  void appendItems(long long localItems, long long itemsAtOnce, const ItemFormat& format);
  /// Column after column, of the matrix or of its transpose.
  void appendValues(const RowBlock& block, bool transposed, ValueFormat* format);
  void commit();

 private:
  void appendGathered(const std::string& runs);

  const Comm& comm_;
  std::optional<AtomicFile> file_;
};

}  // namespace RGADI::Details
