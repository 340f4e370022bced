#include "RGADI_EntrySource.hpp"
#include "RGADI_NumpyValues.hpp"

namespace RGADI::Details {
namespace {

/// A dense array in NumPy's .npy format. One of a single dimension is a column.
class NumpyArray final : public EntrySource {
 public:
  explicit NumpyArray(ByteStream bytes) : values_(std::move(bytes)) {
    std::vector<long long> sizes = values_.sizes();
    require(sizes.size() <= 2, values_.name(),
            " has more than two dimensions, so it is no matrix.");
    if (values_.count() == 0) throw EmptyMatrix(values_.name());
    sizes.resize(2, 1);
    shape_ = {sizes[0], sizes[1], 0};
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return values_.name(); }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; next_ < values_.count(); ++next_) {
      if (entries.size() >= count) return true;
      if (const double value = values_.next(); value != 0)
        entries.push_back(finiteEntry(values_.name(), entryOf(value)));
    }
    values_.finish();
    return false;
  }

 private:
  MatrixEntry entryOf(double value) const {
    return values_.byColumns() ? MatrixEntry{next_ % shape_.rows, next_ / shape_.rows, value}
                               : MatrixEntry{next_ / shape_.columns, next_ % shape_.columns, value};
  }

  NumpyValues values_;
  MatrixShape shape_;
  long long next_ = 0;
};

}  // namespace

std::unique_ptr<EntrySource> openNumpyArray(ByteStream bytes) {
  return std::make_unique<NumpyArray>(std::move(bytes));
}

}  // namespace RGADI::Details
