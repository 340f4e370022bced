#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <regex>
#include "RGADI_EntrySource.hpp"
#include "RGADI_Error.hpp"

namespace RGADI::Details {

namespace {

using Decoder = double (*)(const char*);

template <class Stored>
double decodedAs(const char* bytes) {
  Stored value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

Decoder decoderOf(const std::string& type) {
  const std::array<std::pair<const char*, Decoder>, 11> decoders{{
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

/// A dense array in NumPy's .npy format. One of a single dimension is a column.
class NumpyArray final : public EntrySource {
 public:
  explicit NumpyArray(ByteStream bytes) : bytes_(std::move(bytes)) {
    const std::string header = readHeader();
    readType(header);
    readShape(header);
    byColumns_ = field(header, "fortran_order", "(True|False)")[1] == "True";
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return bytes_.name; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    const long long total = shape_.rows * shape_.columns;
    while (entries.size() < count && next_ < total) {
      std::string piece = take(itemSize_ * std::min<std::size_t>(count, total - next_));
      for (char* item = piece.data(); item != piece.data() + piece.size();
           item += itemSize_, ++next_) {
        if (swapped_) std::reverse(item, item + itemSize_);
        if (const double value = decode_(item); value != 0) entries.push_back(entryOf(value));
      }
    }
    if (next_ < total) return true;
    char extra = 0;
    require(bytes_.read(&extra, 1) == 0, bytes_.name,
            " has more values than its shape says. Save one array in a file.");
    return false;
  }

 private:
  std::string take(std::size_t size) {
    std::string piece(size, '\0');
    require(bytes_.read(piece.data(), size) == size, bytes_.name, " is cut short.");
    return piece;
  }

  void requireIntact(bool condition) const {
    require(condition, bytes_.name, " is damaged: its header is not that of a NumPy array.");
  }

  std::string readHeader() {
    constexpr std::size_t magicSize = 6, longestHeader = 4096;
    requireIntact(take(magicSize) == "\x93NUMPY");
    const char version = take(2)[0];
    requireIntact(version >= 1 && version <= 3);
    const std::string digits = take(version == 1 ? 2 : 4);
    std::size_t length = 0;
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit)
      length = 256 * length + static_cast<unsigned char>(*digit);
    requireIntact(length <= longestHeader);
    return take(length);
  }

  std::smatch field(const std::string& header, const char* key, const char* value) const {
    std::smatch match;
    requireIntact(
        std::regex_search(header, match, std::regex(text("['\"]", key, "['\"] *: *", value))));
    return match;
  }

  void readType(const std::string& header) {
    const std::smatch type = field(header, "descr", R"((?:['"]([<>|=]?)(\w+))?)");
    decode_ = decoderOf(type[2]);
    require(type[2].str().rfind('c', 0) != 0, bytes_.name, ": complex values are not supported.");
    require(decode_ != nullptr, bytes_.name,
            " does not hold numbers of a usual type. Save a dense matrix as float64, and a sparse "
            "one with scipy.io.savemat.");
    itemSize_ = type[2].str()[1] - '0';
    swapped_ = type[1] == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? ">" : "<");
  }

  void readShape(const std::string& header) {
    const std::smatch sizes = field(
        header, "shape", R"(\( *(?:(\d{1,15})L? *, *(?:(\d{1,15})L? *(, *\d[\d, ]*)?,?)?)? *\))");
    require(!sizes[3].matched, bytes_.name, " has more than two dimensions, so it is no matrix.");
    const auto size = [&](int i) { return sizes[i].matched ? std::stoll(sizes[i]) : 1; };
    shape_ = {size(1), size(2), 0};
    require(shape_.rows > 0 && shape_.columns > 0, bytes_.name, " is empty.");
    constexpr long long mostValues = 1'000'000'000'000'000;
    const long long room =
        bytes_.size ? *bytes_.size / static_cast<long long>(itemSize_) : mostValues;
    require(shape_.rows <= room / shape_.columns, bytes_.name, " is cut short: it cannot hold ",
            shape_.rows, " by ", shape_.columns, " values.");
  }

  MatrixEntry entryOf(double value) const {
    const MatrixEntry entry =
        byColumns_ ? MatrixEntry{next_ % shape_.rows, next_ / shape_.rows, value}
                   : MatrixEntry{next_ / shape_.columns, next_ % shape_.columns, value};
    if (!std::isfinite(value))
      throw InputError(text(bytes_.name, ": the entry (", entry.row + 1, ", ", entry.column + 1,
                            ") is not finite: NaN and Inf are not allowed."));
    return entry;
  }

  ByteStream bytes_;
  MatrixShape shape_;
  Decoder decode_ = nullptr;
  std::size_t itemSize_ = 0;
  bool swapped_ = false, byColumns_ = false;
  long long next_ = 0;
};

}  // namespace

std::unique_ptr<EntrySource> openNumpyArray(ByteStream bytes) {
  return std::make_unique<NumpyArray>(std::move(bytes));
}

}  // namespace RGADI::Details
