#pragma once

#include "RGADI_ByteStream.hpp"
#include "RGADI_ZipArchive.hpp"

namespace RGADI::Details {

enum class FileFormat { MatrixMarket, Table, OctaveText, Numpy, Zip, Matlab };

/// By the content, which the stream will still give. A format that is not read is refused with its
/// name and a way to convert it.
FileFormat formatOf(ByteStream& bytes);

/// Five also stands for the versions 6 and 7, and Hdf5 for 7.3.
enum class MatlabVersion { None, Four, Five, Hdf5 };
/// So many bytes of a file tell its version.
inline constexpr std::size_t matlabOpeningSize = 2048;
MatlabVersion matlabVersionOf(std::string_view opening);

/// Refuses an archive that is not NumPy's, with the name of its format and a way to convert it.
[[noreturn]] void refuseArchive(const ZipArchive& archive);

}  // namespace RGADI::Details
