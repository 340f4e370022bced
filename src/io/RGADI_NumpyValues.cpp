#include "RGADI_NumpyValues.hpp"

#include <algorithm>
#include <regex>

#include "RGADI_EntrySource.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

/// Whether the rest of the stream is the pickle of an array whose one element is None.
bool isPickledNone(ByteStream& bytes) {
  // That pickle has about 150 bytes in every protocol.
  constexpr std::size_t longestPickle = 256;
  const std::string pickle = peek(bytes, longestPickle);
  // A new list, None, append, make a tuple, build and stop. The rest only numbers objects.
  const std::regex listOfNone("\x89\\](q[\\s\\S]|\x94)?Nat(q[\\s\\S]|\x94)?b\\.$");
  return pickle.size() < longestPickle && std::regex_search(pickle, listOfNone);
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

NumpyValues::NumpyValues(ByteStream bytes) : BinaryNumbers(std::move(bytes), {}, 0) {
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
  const bool bigEndian =
      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? !startsWith(type, "<") : startsWith(type, ">");
  if (type.find_first_of("<>|=") == 0) type.remove_prefix(1);
  require(!startsWith(type, "c"), name(), ": complex values are not supported.");
  // This is what savez(E=None) stores.
  if (type == "O" && isPickledNone(bytes_)) throw EmptyMatrix(name());
  type_ = NumberType::named(type, bigEndian);
  require(type_.size > 0, name(),
          " does not hold numbers of a usual type. Save a dense matrix as float64, and a sparse "
          "one with scipy.sparse.save_npz or scipy.io.savemat.");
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
  const long long room = bytes_.size ? *bytes_.size / type_.size : largestCount;
  for (const long long size : sizes_) {
    require(count_ == 0 || size <= room / count_, name(),
            " is cut short: it cannot hold the values of the shape ", tuple.substr(0, end + 1),
            ".");
    count_ *= size;
  }
}

void NumpyValues::finish() {
  while (fetched_ < count_) next();
  char extra = 0;
  require(bytes_.read(&extra, 1) == 0, name(),
          " has more values than its shape says. Save one array in a file.");
}

}  // namespace RGADI::Details
