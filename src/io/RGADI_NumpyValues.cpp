#include "RGADI_NumpyValues.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "RGADI_EntrySource.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

template <class Stored>
double decodedAs(const char* bytes) {
  Stored value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

NumpyValues::Decoder decoderOf(const std::string& type) {
  const std::array<std::pair<const char*, NumpyValues::Decoder>, 11> decoders{{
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
    if (type == known) return decoder;
  return nullptr;
}

/// The text of a Python dictionary from the value of a key on. Empty if the key is missing.
std::string_view fromValueOf(std::string_view dictionary, const std::string& key) {
  std::size_t at = dictionary.find("'" + key + "'");
  if (at == std::string_view::npos) at = dictionary.find('"' + key + '"');
  if (at == std::string_view::npos) return {};
  const std::string_view rest = trimmed(dictionary.substr(at + key.size() + 2));
  return startsWith(rest, ":") ? trimmed(rest.substr(1)) : std::string_view();
}

}  // namespace

NumpyValues::NumpyValues(ByteStream bytes) : bytes_(std::move(bytes)) {
  const std::string header = readHeader();
  readType(fromValueOf(header, "descr"));
  readSizes(fromValueOf(header, "shape"));
  const std::string_view order = fromValueOf(header, "fortran_order");
  byColumns_ = startsWith(order, "True");
  requireIntact(byColumns_ || startsWith(order, "False"));
}

void NumpyValues::requireIntact(bool condition) const {
  require(condition, name(), " is damaged: its header is not that of a NumPy array.");
}

std::string NumpyValues::readHeader() {
  constexpr std::size_t magicSize = 6, longestHeader = 4096;
  requireIntact(take(bytes_, magicSize) == "\x93NUMPY");
  const char version = take(bytes_, 2)[0];
  requireIntact(version >= 1 && version <= 3);
  const std::size_t length = unsignedOf(take(bytes_, version == 1 ? 2 : 4));
  requireIntact(length <= longestHeader);
  return take(bytes_, length);
}

void NumpyValues::readType(std::string_view description) {
  requireIntact(!description.empty());
  // A record's type is a list, which gives no known name here.
  std::string_view type = description.substr(1, description.find(description[0], 1) - 1);
  swapped_ = startsWith(type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? ">" : "<");
  if (type.find_first_of("<>|=") == 0) type.remove_prefix(1);
  require(!startsWith(type, "c"), name(), ": complex values are not supported.");
  decode_ = decoderOf(std::string(type));
  require(decode_ != nullptr, name(),
          " does not hold numbers of a usual type. Save a dense matrix as float64, and a sparse "
          "one with scipy.sparse.save_npz or scipy.io.savemat.");
  itemSize_ = type[1] - '0';
}

void NumpyValues::readSizes(std::string_view tuple) {
  const std::size_t end = tuple.find(')');
  requireIntact(startsWith(tuple, "(") && end != std::string_view::npos);
  std::vector<std::string> words = splitArray(tuple.substr(1, end - 1));
  if (!words.empty() && words.back().empty()) words.pop_back();
  for (const std::string& word : words) {
    const auto size = parseInteger(word.substr(0, word.find('L')));  // Python 2 wrote 3L.
    requireIntact(size && *size >= 0 && *size <= largestCount);
    sizes_.push_back(*size);
  }
  count_ = std::count(sizes_.begin(), sizes_.end(), 0) > 0 ? 0 : 1;
  const long long room =
      bytes_.size ? *bytes_.size / static_cast<long long>(itemSize_) : largestCount;
  for (const long long size : sizes_) {
    require(count_ == 0 || size <= room / count_, name(),
            " is cut short: it cannot hold the values of the shape ", tuple.substr(0, end + 1),
            ".");
    count_ *= size;
  }
}

double NumpyValues::next() {
  if (used_ == piece_.size()) {
    constexpr long long valuesPerPiece = 8192;
    require(fetched_ < count_, name(), " is damaged: it has too few values.");
    const long long values = std::min(valuesPerPiece, count_ - fetched_);
    piece_ = take(bytes_, itemSize_ * values);
    fetched_ += values;
    used_ = 0;
  }
  char* item = &piece_[used_];
  used_ += itemSize_;
  if (swapped_) std::reverse(item, item + itemSize_);
  return decode_(item);
}

long long NumpyValues::nextWhole(long long low, long long high) {
  const double value = next();
  if (value >= static_cast<double>(low) && value <= static_cast<double>(high) &&
      value == std::floor(value))
    return static_cast<long long>(value);
  throw InputError(text(name(), " is damaged: it has ", exactText(value),
                        " where a whole number from ", low, " to ", high, " belongs."));
}

void NumpyValues::finish() {
  while (fetched_ < count_) next();
  char extra = 0;
  require(bytes_.read(&extra, 1) == 0, name(),
          " has more values than its shape says. Save one array in a file.");
}

}  // namespace RGADI::Details
