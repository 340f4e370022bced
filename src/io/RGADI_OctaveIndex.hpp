#pragma once

#include <map>

#include "RGADI_ByteStream.hpp"

namespace RGADI::Details {

/// What the lines "# key: value" say of a variable in Octave's text format.
struct OctaveHeader {
  std::string type;
  long long rows = 1, columns = 1, sparseEntries = 0;
  /// The product of the sizes beyond the second.
  long long pages = 1;
  /// For a dense matrix, the order of its values. For a permutation, what they permute.
  bool byColumns = false;
  long long lastLine = 0;

  bool hasOneElement() const { return rows == 1 && columns == 1 && pages == 1; }
};

struct OctaveIndex {
  /// With the fields of structs, as "sys.A". Of two with one name the later counts, as in Octave.
  std::map<std::string, OctaveHeader> variables;
  /// Set if the file may have been cut short.
  std::string warning;
};

/// Reads the whole file, but none of its numbers.
OctaveIndex indexOfOctaveText(ByteStream bytes);

/// The value in a line "# key: value", if it has that key.
std::optional<std::string_view> octaveKeyword(std::string_view line, std::string_view key);

}  // namespace RGADI::Details
