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

}  // namespace

#ifdef RGADI_HAVE_ZLIB

ByteStream openBytes(const std::string& path) {
  gzFile opened = gzopen(path.c_str(), "rb");
  if (opened == nullptr) refuseFile(path, errno);
  const std::shared_ptr<gzFile_s> file(opened, gzclose);
  const bool compressed = gzdirect(opened) == 0;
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

ByteStream openBytes(const std::string& path) {
  std::FILE* opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) refuseFile(path, errno);
  const std::shared_ptr<std::FILE> file(opened, [](std::FILE* open) { std::fclose(open); });
  const auto read = [file, path](char* buffer, std::size_t size) {
    const std::size_t count = std::fread(buffer, 1, size, file.get());
    if (std::ferror(file.get()) != 0) refuseFile(path, errno);
    return count;
  };
  return {path, read, sizeOnDisk(path)};
}

#endif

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

ByteStream bytesOf(const std::string& name, std::string content) {
  const auto length = static_cast<long long>(content.size());
  auto read = [content = std::move(content), position = std::size_t{0}](char* buffer,
                                                                        std::size_t size) mutable {
    const std::size_t count = content.copy(buffer, size, position);
    position += count;
    return count;
  };
  return {name, std::move(read), length};
}

}  // namespace RGADI::Details
