#include "RGADI_BinaryNumbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "RGADI_Error.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

template <class Stored>
double decodedAs(const char* bytes) {
  Stored value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

}  // namespace

NumberType NumberType::named(std::string_view name, bool bigEndian) {
  const std::array<std::pair<const char*, decltype(decode)>, 11> decoders{{
      {"f8", decodedAs<double>},
      {"f4", decodedAs<float>},
      {"b1", decodedAs<std::uint8_t>},
      {"i1", decodedAs<std::int8_t>},
      {"i2", decodedAs<std::int16_t>},
      {"i4", decodedAs<std::int32_t>},
      {"i8", decodedAs<std::int64_t>},
      {"u1", decodedAs<std::uint8_t>},
      {"u2", decodedAs<std::uint16_t>},
      {"u4", decodedAs<std::uint32_t>},
      {"u8", decodedAs<std::uint64_t>},
  }};
  for (const auto& [known, decoder] : decoders)
    if (name == known)
      return {decoder, name[1] - '0', bigEndian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)};
  return {};
}

double BinaryNumbers::next() {
  if (used_ == piece_.size()) {
    // A read of so many costs little for each.
    constexpr long long valuesPerPiece = 8192;
    require(fetched_ < count_, name(), " is damaged: it has too few values.");
    const long long values = std::min(valuesPerPiece, count_ - fetched_);
    piece_ = take(bytes_, type_.size * values);
    fetched_ += values;
    used_ = 0;
  }
  char* item = &piece_[used_];
  used_ += type_.size;
  if (type_.swapped) std::reverse(item, item + type_.size);
  return type_.decode(item);
}

long long BinaryNumbers::nextWhole(long long low, long long high) {
  const double value = next();
  if (value >= static_cast<double>(low) && value <= static_cast<double>(high) &&
      value == std::floor(value))
    return static_cast<long long>(value);
  throw InputError(text(name(), " is damaged: it has ", exactText(value),
                        " where a whole number from ", low, " to ", high, " belongs."));
}

}  // namespace RGADI::Details
