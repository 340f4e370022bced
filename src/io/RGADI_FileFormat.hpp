#pragma once

#include "RGADI_ByteStream.hpp"
#include "RGADI_ZipArchive.hpp"

namespace RGADI::Details {

enum class FileFormat { MatrixMarket, Table, OctaveText, Numpy, Zip, Matlab };

/// By the content, which the stream will still give. A format that is not read is refused with its
/// name and a way to convert it.
FileFormat formatOf(ByteStream& bytes);

/// The same refusal, for an archive that is not NumPy's.
[[noreturn]] void refuseArchive(const ZipArchive& archive);

}  // namespace RGADI::Details
