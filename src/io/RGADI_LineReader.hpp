#pragma once

#include <string_view>

#include "RGADI_ByteStream.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {

/// The lines of a text file, whatever its line ends. UTF-16 and UTF-32 come out as UTF-8, a
/// byte-order mark is dropped, and other bytes pass unchanged.
class LineReader {
 public:
  static constexpr std::size_t longestLine = std::size_t{1} << 20U;

  explicit LineReader(ByteStream bytes);

  /// False at the end. The line stays valid until the next call. One beyond the limit is refused,
  /// unless it can come in pieces that end with one of the separators, of which the first is best.
  bool next(std::string_view& line, std::string_view separators = "");

  const ByteStream& bytes() const { return bytes_; }
  /// Whether the line read last had no line end.
  bool lineIsOpen() const { return lineIsOpen_; }
  /// Whether the line read last ended with two characters, CR and LF.
  bool endedWithCrLf() const { return endedWithCrLf_; }
  /// Whether the next call gives more of the same line.
  bool lineGoesOn() const { return lineGoesOn_; }
  long long lineNumber() const { return lineNumber_; }
  /// The file and the line read last, for a message.
  std::string place() const;

  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... cause) const {
    throw InputError(text(place(), ": ", cause...));
  }

 private:
  std::string_view pieceOfLine(std::string_view separators);
  std::string readBlock();
  void detectEncoding(std::string_view start);
  std::string decoded(std::string_view block);
  void append(std::string_view block);

  ByteStream bytes_;
  /// Every line in it ends with LF or CR LF.
  std::string buffer_;
  std::size_t position_ = 0;
  long long lineNumber_ = 0;
  std::size_t bytesPerUnit_ = 1;
  char32_t highSurrogate_ = 0;
  bool bigEndian_ = false, afterCarriageReturn_ = false, atEnd_ = false, lineIsOpen_ = false;
  bool lineGoesOn_ = false, endedWithCrLf_ = false;
};

}  // namespace RGADI::Details
