#include "RGADI_ScipySparse.hpp"

#include <algorithm>

#include "RGADI_Escaping.hpp"
#include "RGADI_NumpyValues.hpp"

namespace RGADI::Details {
namespace {

constexpr const char* saveAsCsr = " Save it as matrix.tocsr().";

NumpyValues arrayIn(const ZipArchive& archive, const std::string& array) {
  return NumpyValues(archive.open(array + ".npy", text(archive.name(), " (", array, ")")));
}

/// The three letters that follow the header, as bytes or in UTF-32.
std::string sparseFormOf(const ZipArchive& archive) {
  constexpr std::size_t longestArray = 4096;
  ByteStream bytes = archive.open("format.npy", archive.name() + " (format)");
  std::string form = peek(bytes, longestArray);
  form.erase(0, form.rfind('\n') + 1);
  form.erase(std::remove(form.begin(), form.end(), '\0'), form.end());
  return form;
}

/// The arrays are read side by side, so that none is held whole.
class ScipySparse : public EntrySource {
 public:
  explicit ScipySparse(const ZipArchive& archive)
      : name_(archive.name()), data_(arrayIn(archive, "data")) {
    NumpyValues sizes = arrayIn(archive, "shape");
    require(sizes.count() == 1 || sizes.count() == 2, name_,
            " has more than two dimensions, so it is no matrix.");
    shape_.rows = sizes.count() == 2 ? sizes.nextWhole(0, largestCount) : 1;
    shape_.columns = sizes.nextWhole(0, largestCount);
    sizes.finish();
    if (shape_.rows == 0 || shape_.columns == 0) throw EmptyMatrix(name_);
    shape_.sparseEntries = data_.count();
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return name_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; position_ < data_.count(); ++position_) {
      if (entries.size() >= count) return true;
      if (const auto entry = entryOf(data_.next())) entries.push_back(finiteEntry(name_, *entry));
    }
    data_.finish();
    finish();
    return false;
  }

 protected:
  /// Places the value at `position_`. Nothing if it only pads the array.
  virtual std::optional<MatrixEntry> entryOf(double value) = 0;
  virtual void finish() = 0;

  void requireAgreement(bool condition) const {
    require(condition, name_, " is damaged: its arrays do not agree in size.");
  }

  std::string name_;
  NumpyValues data_;
  MatrixShape shape_;
  long long position_ = 0;
};

class CoordinateForm final : public ScipySparse {
 public:
  explicit CoordinateForm(const ZipArchive& archive)
      : ScipySparse(archive), rows_(arrayIn(archive, "row")), columns_(arrayIn(archive, "col")) {
    requireAgreement(rows_.count() == data_.count() && columns_.count() == data_.count());
  }

 private:
  std::optional<MatrixEntry> entryOf(double value) override {
    return MatrixEntry{rows_.nextWhole(0, shape_.rows - 1),
                       columns_.nextWhole(0, shape_.columns - 1), value};
  }

  void finish() override {
    rows_.finish();
    columns_.finish();
  }

  NumpyValues rows_, columns_;
};

/// BSR, with CSR as its case of 1 by 1 blocks and CSC as the transpose of that. A line is a row of
/// blocks, or a column.
class CompressedForm final : public ScipySparse {
 public:
  CompressedForm(const ZipArchive& archive, const std::string& form)
      : ScipySparse(archive),
        starts_(arrayIn(archive, "indptr")),
        indices_(arrayIn(archive, "indices")),
        byColumns_(form == "csc") {
    const std::vector<long long>& sizes = data_.sizes();
    requireAgreement(sizes.size() == (form == "bsr" ? 3U : 1U) && sizes[0] == indices_.count());
    if (form == "bsr") {
      require(!data_.byColumns(), name_, " has its blocks in Fortran's order.", saveAsCsr);
      height_ = sizes[1];
      width_ = sizes[2];
      requireAgreement(height_ > 0 && shape_.rows % height_ == 0 && width_ > 0 &&
                       shape_.columns % width_ == 0);
    }
    lines_ = byColumns_ ? shape_.columns : shape_.rows / height_;
    lineLength_ = byColumns_ ? shape_.rows : shape_.columns / width_;
    requireAgreement(starts_.count() == lines_ + 1);
    starts_.nextWhole(0, 0);
  }

 private:
  std::optional<MatrixEntry> entryOf(double value) override {
    const long long block = position_ / (height_ * width_), within = position_ % (height_ * width_);
    if (within == 0) {
      while (block == lineEnd_) startLine();
      index_ = indices_.nextWhole(0, lineLength_ - 1);
    }
    if (byColumns_) return MatrixEntry{index_, line_, value};
    return MatrixEntry{line_ * height_ + within / width_, index_ * width_ + within % width_, value};
  }

  void startLine() {
    lineEnd_ = starts_.nextWhole(lineEnd_, indices_.count());
    ++line_;
  }

  void finish() override {
    while (line_ + 1 < lines_) startLine();
    starts_.finish();
    indices_.finish();
  }

  NumpyValues starts_, indices_;
  bool byColumns_;
  long long height_ = 1, width_ = 1, lines_ = 0, lineLength_ = 0;
  long long line_ = -1, lineEnd_ = 0, index_ = 0;
};

class DiagonalForm final : public ScipySparse {
 public:
  explicit DiagonalForm(const ZipArchive& archive) : ScipySparse(archive) {
    // The offsets are held whole. A matrix with more of them is not banded.
    constexpr long long mostDiagonals = 1 << 20;
    NumpyValues offsets = arrayIn(archive, "offsets");
    requireAgreement(data_.sizes().size() == 2 && data_.sizes()[0] == offsets.count());
    require(offsets.count() <= mostDiagonals, name_, " has more diagonals than the limit of ",
            mostDiagonals, ".", saveAsCsr);
    for (long long i = 0; i < offsets.count(); ++i)
      offsets_.push_back(offsets.nextWhole(-largestCount, largestCount));
    offsets.finish();
  }

 private:
  std::optional<MatrixEntry> entryOf(double value) override {
    const long long diagonals = data_.sizes()[0], length = data_.sizes()[1];
    const long long column = data_.byColumns() ? position_ / diagonals : position_ % length;
    const long long row =
        column - offsets_[data_.byColumns() ? position_ % diagonals : position_ / length];
    if (value == 0 || row < 0 || row >= shape_.rows || column >= shape_.columns)
      return std::nullopt;
    return MatrixEntry{row, column, value};
  }

  void finish() override {}

  std::vector<long long> offsets_;
};

}  // namespace

bool isScipySparse(const ZipArchive& archive) {
  return archive.has("format.npy") && archive.has("shape.npy") && archive.has("data.npy");
}

std::unique_ptr<EntrySource> openScipySparse(const ZipArchive& archive) {
  const std::string form = sparseFormOf(archive);
  if (form == "dia") return std::make_unique<DiagonalForm>(archive);
  if (form == "coo" && archive.has("row.npy")) return std::make_unique<CoordinateForm>(archive);
  require(form == "csr" || form == "csc" || form == "bsr", archive.name(), " has the sparse form ",
          excerpt(form), " in a layout that is not read.", saveAsCsr);
  return std::make_unique<CompressedForm>(archive, form);
}

}  // namespace RGADI::Details
