#include "RGADI_MatlabIntegrity.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <vector>

#include "RGADI_ByteStream.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_ZLIB
#include <zlib.h>
#endif

namespace RGADI::Details {
namespace {

#ifdef RGADI_HAVE_ZLIB

bool passesChecksum(std::istream& file, std::streamoff length) {
  constexpr std::streamoff blockSize = 65536;
  std::vector<Bytef> packed(blockSize), unpacked(blockSize);
  z_stream stream{};
  int status = inflateInit(&stream);
  while (status == Z_OK) {
    if (stream.avail_in == 0) {
      file.read(reinterpret_cast<char*>(packed.data()), std::min(length, blockSize));
      length -= file.gcount();
      stream.next_in = packed.data();
      stream.avail_in = static_cast<uInt>(file.gcount());
    }
    stream.next_out = unpacked.data();
    stream.avail_out = blockSize;
    status = inflate(&stream, Z_NO_FLUSH);
  }
  inflateEnd(&stream);
  return status == Z_STREAM_END;
}

#else

bool passesChecksum(std::istream& /*file*/, std::streamoff /*length*/) { return true; }

#endif

}  // namespace

void requireIntactMatlabFile(const std::string& path) {
  constexpr std::streamoff headerSize = 128, tagSize = 8, compressedType = 15;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const std::streamoff size = file.tellg();
  const bool bigEndian = file.seekg(headerSize - 2).get() == 'M';
  std::streamoff at = headerSize;
  for (std::array<char, tagSize> tag{}; file.seekg(at).read(tag.data(), tagSize);) {
    const auto length = static_cast<std::streamoff>(unsignedOf({&tag[4], 4}, bigEndian));
    at += tagSize + length;
    require(at <= size, path, " is cut short.");
    require(
        unsignedOf({tag.data(), 4}, bigEndian) != compressedType || passesChecksum(file, length),
        path, " is damaged: a compressed variable fails its checksum.");
  }
}

}  // namespace RGADI::Details
