#pragma once

#include "RGADI_EntrySource.hpp"

namespace RGADI::Details {

/// In a MATLAB file of version 5 to 7, Octave gives a sparse logical matrix the class of a dense
/// one, so that matio takes its indices for its values. Null if the variable, which must be of that
/// class, really is dense. The file must have `from`.
std::unique_ptr<EntrySource> openOctaveLogical(const ByteStream& file, const std::string& name);

}  // namespace RGADI::Details
