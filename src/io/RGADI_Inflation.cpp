#include "RGADI_Inflation.hpp"

#include <algorithm>
#include <memory>
#include <vector>

#include "RGADI_Error.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_ZLIB

#include <zlib.h>

namespace RGADI::Details {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool testsChecksums = false;  // A fuzzer would never get past them.
#else
constexpr bool testsChecksums = true;
#endif

class Inflater {
 public:
  Inflater(ByteStream packed, Deflate format) : packed_(std::move(packed)) {
    if (inflateInit2(&stream_, format == Deflate::Bare ? -MAX_WBITS : MAX_WBITS) != Z_OK)
      throw std::bad_alloc();
  }
  ~Inflater() { inflateEnd(&stream_); }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;

  std::size_t read(char* buffer, std::size_t size) {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer);
    stream_.avail_out = static_cast<uInt>(size);
    while (stream_.avail_out > 0 && status_ != Z_STREAM_END) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(block_.data());
        stream_.avail_in = static_cast<uInt>(packed_.read(block_.data(), block_.size()));
      }
      status_ = inflate(&stream_, Z_NO_FLUSH);
      if (status_ != Z_OK && status_ != Z_STREAM_END)
        throw InputError(packed_.name +
                         " is damaged or cut short: its compressed data cannot be unpacked, or "
                         "fails its checksum.");
    }
    return size - stream_.avail_out;
  }

 private:
  static constexpr std::size_t blockSize = 65536;

  ByteStream packed_;
  std::vector<char> block_ = std::vector<char>(blockSize);
  z_stream stream_{};
  int status_ = Z_OK;
};

}  // namespace

ByteStream inflated(ByteStream packed, Deflate format) {
  const std::string name = packed.name;
  const auto inflater = std::make_shared<Inflater>(std::move(packed), format);
  return {name, [inflater](char* buffer, std::size_t size) { return inflater->read(buffer, size); },
          std::nullopt};
}

ByteStream checksummed(ByteStream bytes, long long size, unsigned long long crc) {
  const std::string name = bytes.name;
  auto read = [bytes = std::move(bytes), left = static_cast<std::size_t>(size), crc,
               found = uLong{0}](char* buffer, std::size_t wanted) mutable {
    const std::size_t count = take(bytes, std::min(wanted, left)).copy(buffer, wanted);
    found = crc32(found, reinterpret_cast<const Bytef*>(buffer), static_cast<uInt>(count));
    left -= count;
    if (testsChecksums && left == 0 && found != crc)
      throw InputError(bytes.name + " is damaged: it fails its checksum.");
    return count;
  };
  return {name, std::move(read), size};
}

}  // namespace RGADI::Details

#else

namespace RGADI::Details {
namespace {

[[noreturn]] void refuseWithoutZlib(ByteStream bytes) {
  throw InputError(std::move(bytes.name) +
                   " cannot be read by a build without zlib. Install zlib and configure again, or "
                   "save the matrix as Matrix Market.");
}

}  // namespace

ByteStream inflated(ByteStream packed, Deflate /*format*/) { refuseWithoutZlib(std::move(packed)); }

ByteStream checksummed(ByteStream bytes, long long /*size*/, unsigned long long /*crc*/) {
  refuseWithoutZlib(std::move(bytes));
}

}  // namespace RGADI::Details

#endif
