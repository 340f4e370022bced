#include "RGADI_Checksum.hpp"

#include <cstdint>
#include <fstream>
#include <iomanip>

#include "RGADI_Error.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_ZLIB
#include <zlib.h>
#endif

namespace RGADI::Details {
namespace {

std::uint32_t extendedCrc(std::uint32_t crc, std::string_view bytes) {
#ifdef RGADI_HAVE_ZLIB
  return crc32(crc, reinterpret_cast<const Bytef*>(bytes.data()), static_cast<uInt>(bytes.size()));
#else
  // The generator of CRC-32, with its lowest power first.
  constexpr std::uint32_t polynomial = 0xEDB88320;
  crc = ~crc;
  for (const char byte : bytes) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * polynomial);
  }
  return ~crc;
#endif
}

std::string digitsOfCrc(std::uint32_t crc) {
  return text(std::hex, std::setfill('0'), std::setw(2 * sizeof crc), crc);
}

}  // namespace

std::string checksumOfBytes(std::string_view bytes) { return digitsOfCrc(extendedCrc(0, bytes)); }

std::string checksumOfFile(const std::string& path) {
  // A block of this size stays in the cache between the read and the sum.
  constexpr std::streamsize blockSize = 1 << 18;
  std::ifstream file(path, std::ios::binary);
  std::string block(blockSize, '\0');
  std::uint32_t crc = 0;
  while (file.read(block.data(), blockSize).gcount() > 0)
    crc = extendedCrc(crc, std::string_view(block).substr(0, file.gcount()));
  return file.eof() ? digitsOfCrc(crc) : "";
}

}  // namespace RGADI::Details
