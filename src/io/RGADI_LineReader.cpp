#include "RGADI_LineReader.hpp"

#include <algorithm>
#include <utility>

#include "RGADI_Escaping.hpp"

namespace RGADI::Details {

LineReader::LineReader(ByteStream bytes) : bytes_(std::move(bytes)) {
  const std::string start = readBlock();
  detectEncoding(start);
  append(start);
  constexpr std::string_view byteOrderMark = "\xef\xbb\xbf";
  while (startsWith(std::string_view(buffer_).substr(position_), byteOrderMark)) {
    position_ += byteOrderMark.size();
  }
}

bool LineReader::next(std::string_view& line, std::string_view separators) {
  const bool resumed = std::exchange(lineGoesOn_, false);
  std::size_t end = buffer_.find('\n', position_);
  while (end == std::string::npos && !atEnd_) {
    buffer_.erase(0, position_);
    position_ = 0;
    const std::size_t searched = buffer_.size();
    if (searched > longestLine) {
      if (!resumed) ++lineNumber_;
      line = pieceOfLine(separators);
      return true;
    }
    append(readBlock());
    end = buffer_.find('\n', searched);
  }
  if (position_ == buffer_.size() && !resumed) return false;
  lineIsOpen_ = end == std::string::npos;
  if (lineIsOpen_) end = buffer_.size();
  line = std::string_view(buffer_).substr(position_, end - position_);
  endedWithCrLf_ = !line.empty() && line.back() == '\r';
  if (endedWithCrLf_) line.remove_suffix(1);
  position_ = lineIsOpen_ ? end : end + 1;
  if (!resumed) ++lineNumber_;
  return true;
}

std::string_view LineReader::pieceOfLine(std::string_view separators) {
  for (const char separator : separators) {
    const std::size_t last = buffer_.rfind(separator);
    if (last == std::string::npos) continue;
    lineGoesOn_ = true;
    position_ = last + 1;
    return std::string_view(buffer_).substr(0, position_);
  }
  refuse("the line is longer than the limit of ", longestLine, " bytes.");
}

std::string LineReader::place() const {
  return text(bytes_.name, ", line ", std::max(lineNumber_, 1LL));
}

std::string LineReader::readBlock() {
  constexpr std::size_t blockSize = std::size_t{1} << 16U;
  std::string block(blockSize, '\0');
  block.resize(bytes_.read(block.data(), block.size()));
  atEnd_ = block.size() < blockSize;
  return block;
}

// Without a byte-order mark, the zero bytes of the first character give the encoding away.
void LineReader::detectEncoding(std::string_view start) {
  if (start.size() < 4) return;
  const auto zero = [&](std::size_t i) { return start[i] == '\0'; };
  bigEndian_ = zero(0) || startsWith(start, "\xfe\xff");
  if ((zero(0) && zero(1)) != (zero(2) && zero(3))) {
    bytesPerUnit_ = 4;
  } else if (zero(0) != zero(1) || startsWith(start, "\xfe\xff") || startsWith(start, "\xff\xfe")) {
    bytesPerUnit_ = 2;
  }
}

std::string LineReader::decoded(std::string_view block) {
  require(block.size() % bytesPerUnit_ == 0, bytes_.name, " is cut short inside a UTF-",
          8 * bytesPerUnit_, " character.");
  std::string result;
  for (std::size_t at = 0; at < block.size(); at += bytesPerUnit_) {
    char32_t code = 0;
    for (std::size_t i = 0; i < bytesPerUnit_; ++i) {
      const std::size_t byte = at + (bigEndian_ ? i : bytesPerUnit_ - 1 - i);
      code = code << 8U | static_cast<unsigned char>(block[byte]);
    }
    const bool high = code >= 0xD800 && code < 0xDC00, low = code >= 0xDC00 && code < 0xE000;
    constexpr char32_t replacement = 0xFFFD;
    if (highSurrogate_ != 0 && low) {
      appendUtf8(0x10000 + ((highSurrogate_ - 0xD800) << 10U) + (code - 0xDC00), result);
    } else {
      if (highSurrogate_ != 0) appendUtf8(replacement, result);
      if (!high) appendUtf8(low || code > 0x10FFFF ? replacement : code, result);
    }
    highSurrogate_ = high ? code : 0;
  }
  return result;
}

void LineReader::append(std::string_view block) {
  std::string narrow;
  if (bytesPerUnit_ > 1) {
    narrow = decoded(block);
    block = narrow;
  }
  if (!afterCarriageReturn_ && block.find('\r') == std::string_view::npos) {
    buffer_ += block;
    return;
  }
  for (const char c : block) {
    if (afterCarriageReturn_) buffer_ += c == '\n' ? '\r' : '\n';
    afterCarriageReturn_ = c == '\r';
    if (!afterCarriageReturn_) buffer_ += c;
  }
  if (afterCarriageReturn_ && atEnd_) buffer_ += '\n';
}

}  // namespace RGADI::Details
