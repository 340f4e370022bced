#pragma once

#include <functional>
#include <optional>
#include <string>

namespace RGADI::Details {

/// The content of a file, from front to back.
struct ByteStream {
  std::string name;
  /// Fills the buffer, and returns less than its size only at the end. Throws an InputError.
  std::function<std::size_t(char* buffer, std::size_t size)> read;
  std::optional<long long> size;  ///< Unknown for a pipe or a compressed file.
};

/// Unpacks gzip, whatever the file's name.
ByteStream openBytes(const std::string& path);
/// The first bytes, or all if there are fewer. The stream will still give them.
std::string peek(ByteStream& bytes, std::size_t count);

ByteStream bytesOf(const std::string& name, std::string content);

}  // namespace RGADI::Details
