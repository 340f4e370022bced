#pragma once

#include "RGADI_LineReader.hpp"

// The numbers of a text file. A bad one is refused with its cause, at the line that was read last.
namespace RGADI::Details {

double finiteNumber(const LineReader& lines, std::string_view word);
/// `meaning` names it in a message, as in "the row index".
long long wholeNumber(const LineReader& lines, std::string_view word, const char* meaning,
                      long long low, long long high);

/// For a last line without a line end, which looks the same as one cut inside its last number.
std::string openLineWarning(const LineReader& lines);

}  // namespace RGADI::Details
