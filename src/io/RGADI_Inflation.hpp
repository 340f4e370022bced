#pragma once

#include "RGADI_ByteStream.hpp"

// Filters on zlib. A build without it refuses them.
namespace RGADI::Details {

/// Zip has the bare deflate format, and MATLAB has it with zlib's header and checksum.
enum class Deflate { Bare, Wrapped };

/// What the stream unpacks to, in constant memory. It ends where the packed data does.
ByteStream inflated(ByteStream packed, Deflate format);

/// The first `size` bytes of the stream, refused at their end unless they have this CRC-32.
ByteStream checksummed(ByteStream bytes, long long size, unsigned long long crc);

}  // namespace RGADI::Details
