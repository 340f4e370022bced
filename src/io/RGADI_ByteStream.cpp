#include "RGADI_ByteStream.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "RGADI_Error.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_ZLIB
#include <zlib.h>
#endif

namespace RGADI::Details {
namespace {

[[noreturn]] void refuseFile(const std::string& path, int error) {
  throw InputError(text(path, " cannot be read: ", std::strerror(error), "."));
}

std::optional<long long> sizeOnDisk(const std::string& path) {
  std::error_code error;
  const auto size = std::filesystem::file_size(path, error);
  return error ? std::nullopt : std::optional(static_cast<long long>(size));
}

#ifdef RGADI_HAVE_ZLIB

ByteStream bytesOfFile(const std::string& path, long long offset) {
  gzFile opened = gzopen(path.c_str(), "rb");
  if (opened == nullptr) refuseFile(path, errno);
  const std::shared_ptr<gzFile_s> file(opened, gzclose);
  const bool compressed = gzdirect(opened) == 0;
  if (offset > 0 && gzseek(opened, offset, SEEK_SET) < 0) refuseFile(path, errno);
  const auto read = [file, path, openingError = errno](char* buffer, std::size_t size) {
    errno = openingError;
    const int count = gzread(file.get(), buffer, static_cast<unsigned>(size));
    int status = Z_OK;
    gzerror(file.get(), &status);
    if (status == Z_ERRNO) refuseFile(path, errno);
    require(status != Z_BUF_ERROR, path, ": the gzip data is cut short.");
    require(status == Z_OK && count >= 0, path, ": the gzip data is damaged.");
    return static_cast<std::size_t>(count);
  };
  return {path, read, compressed ? std::nullopt : sizeOnDisk(path)};
}

#else

ByteStream bytesOfFile(const std::string& path, long long offset) {
  std::FILE* opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) refuseFile(path, errno);
  const std::shared_ptr<std::FILE> file(opened, [](std::FILE* open) { std::fclose(open); });
  if (offset > 0 && fseeko(opened, offset, SEEK_SET) != 0) refuseFile(path, errno);
  const auto read = [file, path](char* buffer, std::size_t size) {
    const std::size_t count = std::fread(buffer, 1, size, file.get());
    if (std::ferror(file.get()) != 0) refuseFile(path, errno);
    return count;
  };
  return {path, read, sizeOnDisk(path)};
}

#endif

ByteStream bytesOfText(const std::string& name, const std::shared_ptr<const std::string>& content,
                       long long offset) {
  auto read = [content, position = std::min<std::size_t>(offset, content->size())](
                  char* buffer, std::size_t size) mutable {
    const std::size_t count = content->copy(buffer, size, position);
    position += count;
    return count;
  };
  return {name, std::move(read), static_cast<long long>(content->size())};
}

}  // namespace

ByteStream openBytes(const std::string& path) {
  ByteStream bytes = bytesOfFile(path, 0);
  if (std::error_code missing; std::filesystem::is_regular_file(path, missing))
    bytes.from = [path](long long offset) { return bytesOfFile(path, offset); };
  return bytes;
}

std::string peek(ByteStream& bytes, std::size_t count) {
  std::string opening(count, '\0');
  opening.resize(bytes.read(opening.data(), count));
  bytes.read = [rest = std::move(bytes.read), unread = opening](char* buffer,
                                                                std::size_t size) mutable {
    const std::size_t first = unread.copy(buffer, size);
    unread.erase(0, first);
    return first < size ? first + rest(buffer + first, size - first) : first;
  };
  return opening;
}

std::string take(ByteStream& bytes, std::size_t count) {
  std::string piece(count, '\0');
  if (bytes.read(piece.data(), count) != count) throw InputError(bytes.name + " is cut short.");
  return piece;
}

ByteStream bytesOf(const std::string& name, std::string content) {
  const auto shared = std::make_shared<const std::string>(std::move(content));
  ByteStream bytes = bytesOfText(name, shared, 0);
  bytes.from = [name, shared](long long offset) { return bytesOfText(name, shared, offset); };
  return bytes;
}

ByteStream rereadable(ByteStream bytes, bool needsSize) {
  if (bytes.from && (bytes.size || !needsSize)) return bytes;
  // Any rank can spare this much, and an endless pipe reaches it within a second.
  constexpr std::size_t mostMebibytes = 128, mebibyte = std::size_t{1} << 20U;
  std::string content, block(mebibyte / 16, '\0');
  while (const std::size_t count = bytes.read(block.data(), block.size())) {
    content.append(block, 0, count);
    require(content.size() <= mostMebibytes * mebibyte, bytes.name,
            " cannot be read in one pass, and is beyond the limit of ", mostMebibytes,
            " MiB for a pipe or a packed archive. Give it as a plain file.");
  }
  return bytesOf(bytes.name, std::move(content));
}

unsigned long long unsignedOf(std::string_view bytes, bool bigEndian) {
  unsigned long long value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8U | static_cast<unsigned char>(bytes[bigEndian ? i : bytes.size() - 1 - i]);
  return value;
}

bool startsWith(std::string_view bytes, std::string_view start) {
  return bytes.substr(0, start.size()) == start;
}

}  // namespace RGADI::Details
