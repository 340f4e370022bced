#pragma once

#include <map>

#include "FileTesting.hpp"
#include "RGADI_MatrixFile.hpp"

namespace RGADI::Testing {

/// As "1 2; 3 4".
inline std::string rowsIn(Details::EntrySource& source) {
  std::vector<Details::MatrixEntry> entries;
  while (source.read(entries, entries.size() + 2)) continue;
  std::map<std::pair<long long, long long>, double> sums;
  for (const Details::MatrixEntry& entry : entries) sums[{entry.row, entry.column}] += entry.value;
  std::string rows;
  for (long long i = 0; i < source.shape().rows; ++i) {
    for (long long j = 0; j < source.shape().columns; ++j) {
      rows += (j > 0 ? " " : i > 0 ? "; " : "") + Details::exactText(sums[{i, j}]);
    }
  }
  return rows;
}

inline std::string replaced(const std::string& content, char from, const std::string& to) {
  std::string result;
  for (const char c : content) result += c == from ? to : std::string{c};
  return result;
}

inline std::string widened(const std::string& ascii, std::size_t unit, bool bigEndian) {
  std::string wide;
  for (const char c : ascii) {
    const std::string zeros(unit - 1, '\0');
    wide += bigEndian ? zeros + c : c + zeros;
  }
  return wide;
}

}  // namespace RGADI::Testing
