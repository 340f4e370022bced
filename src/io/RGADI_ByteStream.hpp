#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace RGADI::Details {

/// The content of a file, from front to back.
struct ByteStream {
  std::string name;
  /// Fills the buffer, and returns less than its size only at the end. Throws an InputError.
  std::function<std::size_t(char* buffer, std::size_t size)> read;
  std::optional<long long> size;  ///< Unknown for a pipe or a compressed file.
  /// The same content anew, from an offset on. Empty for a pipe.
  std::function<ByteStream(long long offset)> from = {};
};

/// Unpacks gzip, whatever the file's name.
ByteStream openBytes(const std::string& path);
/// The first bytes, or all if there are fewer. The stream will still give them.
std::string peek(ByteStream& bytes, std::size_t count);
/// The next bytes. Refuses a stream that ends before.
std::string take(ByteStream& bytes, std::size_t count);

ByteStream bytesOf(const std::string& name, std::string content);
/// With `from`, for a format that cannot be read in one pass. A pipe is held in memory, and so is a
/// packed file if its size is needed.
ByteStream rereadable(ByteStream bytes, bool needsSize = false);

/// The number that up to 8 bytes spell.
unsigned long long unsignedOf(std::string_view bytes, bool bigEndian = false);
bool startsWith(std::string_view bytes, std::string_view start);

}  // namespace RGADI::Details
