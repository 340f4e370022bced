#include "RGADI_LineReader.hpp"

#include <algorithm>
#include <array>

#include "RGADI_Escaping.hpp"

namespace RGADI::Details {
namespace {

using namespace std::string_view_literals;

bool startsWith(std::string_view bytes, std::string_view start) {
  return bytes.substr(0, start.size()) == start;
}

void refuseBinaryFormats(const std::string& name, std::string_view start) {
  constexpr std::array<std::pair<std::string_view, const char*>, 6> formats{{
      {"\x1f\x8b"sv, "gzip data, packed twice or read by a build without zlib. Unpack it first."},
      {"BZh"sv, "bzip2 data. Unpack it first."},
      {"\3757zXZ"sv, "xz data. Unpack it first."},
      {"\x28\xb5\x2f\xfd"sv, "zstd data. Unpack it first."},
      {"PK\3\4"sv, "a zip archive. Unpack it first."},
      {"MATLAB "sv, "a MATLAB file. Give it as NAME.mat:VARIABLE."},
  }};
  for (const auto& [signature, description] : formats) {
    require(!startsWith(start, signature), name, " is ", description);
  }
  constexpr std::size_t tarSignatureAt = 257;
  require(start.size() < tarSignatureAt || !startsWith(start.substr(tarSignatureAt), "ustar") ||
              start[tarSignatureAt - 1] != '\0',
          name, " is a tar archive. Unpack it first.");
}

}  // namespace

LineReader::LineReader(ByteStream bytes) : bytes_(std::move(bytes)) {
  const std::string start = readBlock();
  refuseBinaryFormats(bytes_.name, start);
  detectEncoding(start);
  append(start);
  constexpr std::string_view byteOrderMark = "\xef\xbb\xbf";
  while (startsWith(std::string_view(buffer_).substr(position_), byteOrderMark)) {
    position_ += byteOrderMark.size();
  }
}

bool LineReader::next(std::string_view& line) {
  std::size_t end = buffer_.find('\n', position_);
  while (end == std::string::npos && !atEnd_) {
    buffer_.erase(0, position_);
    position_ = 0;
    const std::size_t searched = buffer_.size();
    if (searched > longestLine) {
      ++lineNumber_;
      refuse("the line is longer than the limit of ", longestLine, " bytes.");
    }
    append(readBlock());
    end = buffer_.find('\n', searched);
  }
  if (position_ == buffer_.size()) return false;
  lineIsOpen_ = end == std::string::npos;
  if (lineIsOpen_) end = buffer_.size();
  line = std::string_view(buffer_).substr(position_, end - position_);
  position_ = lineIsOpen_ ? end : end + 1;
  ++lineNumber_;
  return true;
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
    if (c != '\n' || !afterCarriageReturn_) buffer_ += c == '\r' ? '\n' : c;
    afterCarriageReturn_ = c == '\r';
  }
}

}  // namespace RGADI::Details
