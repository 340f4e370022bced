#include "RGADI_EntrySource.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_MATIO

#include <matio.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "RGADI_MatlabIntegrity.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports some damage only to its log, and goes on.
thread_local bool matioComplained = false;

template <class Char>  // Const in newer versions of matio.
void noteComplaint(int level, Char* /*message*/) {
  if (level <= (MATIO_LOG_LEVEL_WARNING)) matioComplained = true;
}

template <class Stored>
double storedAs(const void* data, std::size_t index) {
  return static_cast<double>(static_cast<const Stored*>(data)[index]);
}

using Accessor = double (*)(const void*, std::size_t);

Accessor accessorOf(matio_types type) {
  const std::array<std::pair<matio_types, Accessor>, 10> accessors{{
      {MAT_T_DOUBLE, storedAs<double>},
      {MAT_T_SINGLE, storedAs<float>},
      {MAT_T_INT8, storedAs<std::int8_t>},
      {MAT_T_UINT8, storedAs<std::uint8_t>},
      {MAT_T_INT16, storedAs<std::int16_t>},
      {MAT_T_UINT16, storedAs<std::uint16_t>},
      {MAT_T_INT32, storedAs<std::int32_t>},
      {MAT_T_UINT32, storedAs<std::uint32_t>},
      {MAT_T_INT64, storedAs<std::int64_t>},
      {MAT_T_UINT64, storedAs<std::uint64_t>},
  }};
  for (const auto& [known, accessor] : accessors) {
    if (known == type) return accessor;
  }
  return nullptr;
}

class MatlabVariable final : public EntrySource {
 public:
  MatlabVariable(const std::string& path, const std::string& variable) : path_(path) {
    openBytes(path);  // For the system's reason, which matio does not give.
    Mat_LogInitFunc("RGADI", noteComplaint);
    file_.reset(Mat_Open(path.c_str(), MAT_ACC_RDONLY));
    require(file_ != nullptr, path, " is damaged, or no MATLAB file.");
    const mat_ft version = Mat_GetVersion(file_.get());
    if (version == MAT_FT_MAT5) requireIntactMatlabFile(path);
    chooseVariable(variable);
    // In version 4, the size of a sparse matrix follows its entries.
    const auto readHeader = version == MAT_FT_MAT4 ? Mat_VarRead : Mat_VarReadInfo;
    const Variable header(readHeader(file_.get(), topName().c_str()), Mat_VarFree);
    shape_ = shapeOf(fieldOf(header.get()));
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return path_ + ":" + name_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    if (!whole_) load();
    for (; next_ < stored_; ++next_) {
      if (entries.size() >= count) return true;
      const MatrixEntry entry = entryAt(next_);
      if (!std::isfinite(entry.value)) {
        throw InputError(text(shapePlace(), ": the entry (", entry.row + 1, ", ", entry.column + 1,
                              ") is not finite: NaN and Inf are not allowed."));
      }
      if (sparse_ != nullptr || entry.value != 0) entries.push_back(entry);
    }
    whole_.reset();
    return false;
  }

 private:
  std::string topName() const { return name_.substr(0, name_.find('.')); }

  void requireIntact(bool condition) const {
    if (!condition) throw InputError(shapePlace() + " is damaged or cut short.");
  }

  void chooseVariable(const std::string& variable) {
    std::size_t count = 0;
    char* const* directory = Mat_GetDir(file_.get(), &count);
    std::vector<std::string> names;
    for (std::size_t i = 0; directory != nullptr && i < count; ++i) {
      if (directory[i] != nullptr) names.emplace_back(directory[i]);
    }
    require(!names.empty(), path_, " is damaged, or holds no variables.");
    name_ = variable.empty() && names.size() == 1 ? names[0] : variable;
    require(!name_.empty(), path_, " holds ", joined(names, ", "), ". Name one, as in ", path_, ":",
            names[0], ".");
    require(std::find(names.begin(), names.end(), topName()) != names.end(), path_,
            " has no variable \"", topName(), "\". It holds ", joined(names, ", "), ".");
  }

  const matvar_t& fieldOf(matvar_t* variable) const {
    requireIntact(variable != nullptr);
    for (std::size_t dot = name_.find('.'); dot != std::string::npos;) {
      const std::size_t start = dot + 1;
      dot = name_.find('.', start);
      const std::string field = name_.substr(start, dot - start);
      variable = Mat_VarGetStructFieldByName(variable, field.c_str(), 0);
      require(variable != nullptr, shapePlace(), ": there is no field \"", field, "\".");
    }
    return *variable;
  }

  MatrixShape shapeOf(const matvar_t& matrix) const {
    require(matrix.class_type != MAT_C_STRUCT, shapePlace(), " is a struct. Name a field, as in ",
            shapePlace(), ".A.");
    require(matrix.class_type >= MAT_C_SPARSE && matrix.class_type <= MAT_C_UINT64 &&
                matrix.rank == 2 && matrix.dims != nullptr,
            shapePlace(), " is not a numeric matrix.");
    require(matrix.isComplex == 0, shapePlace(), ": complex values are not supported.");
    const MatrixShape shape{static_cast<long long>(matrix.dims[0]),
                            static_cast<long long>(matrix.dims[1]), 0};
    require(shape.rows > 0 && shape.columns > 0, shapePlace(), " is empty.");
    return shape;
  }

  void load() {
    matioComplained = false;
    whole_.reset(Mat_VarRead(file_.get(), topName().c_str()));
    const matvar_t& matrix = fieldOf(whole_.get());
    requireIntact(!matioComplained && matrix.data != nullptr);
    const auto columns = static_cast<std::size_t>(shape_.columns);
    if (matrix.class_type == MAT_C_SPARSE) {
      sparse_ = static_cast<const mat_sparse_t*>(matrix.data);
      const auto* starts = sparse_->jc;
      requireIntact(starts != nullptr && static_cast<std::size_t>(sparse_->njc) == columns + 1 &&
                    starts[0] == 0 && std::is_sorted(starts, starts + columns + 1) &&
                    starts[columns] <= std::min(sparse_->nir, sparse_->ndata));
      stored_ = starts[columns];
      values_ = sparse_->data;
    } else {
      stored_ = static_cast<std::size_t>(shape_.rows) * columns;
      values_ = matrix.data;
      requireIntact(matrix.nbytes >= stored_ * Mat_SizeOf(matrix.data_type));
    }
    accessor_ = accessorOf(matrix.data_type);
    requireIntact(stored_ == 0 || (accessor_ != nullptr && values_ != nullptr));
  }

  MatrixEntry entryAt(std::size_t index) {
    const double value = accessor_(values_, index);
    const auto position = static_cast<long long>(index);
    if (sparse_ == nullptr) return {position % shape_.rows, position / shape_.rows, value};
    while (static_cast<long long>(sparse_->jc[column_ + 1]) <= position) ++column_;
    const auto row = static_cast<long long>(sparse_->ir[index]);
    requireIntact(row >= 0 && row < shape_.rows);
    return {row, column_, value};
  }

  std::string path_, name_;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file_{nullptr, Mat_Close};
  MatrixShape shape_;
  Variable whole_{nullptr, Mat_VarFree};
  const mat_sparse_t* sparse_ = nullptr;
  const void* values_ = nullptr;
  Accessor accessor_ = nullptr;
  std::size_t stored_ = 0, next_ = 0;
  long long column_ = 0;
};

}  // namespace

std::unique_ptr<EntrySource> openMatlabVariable(const std::string& file,
                                                const std::string& variable) {
  return std::make_unique<MatlabVariable>(file, variable);
}

}  // namespace RGADI::Details

#else

namespace RGADI::Details {

std::unique_ptr<EntrySource> openMatlabVariable(const std::string& file,
                                                const std::string& /*variable*/) {
  throw InputError(file + ": this build cannot read MATLAB files. Install matio and configure " +
                   "again, or save the matrix as Matrix Market.");
}

}  // namespace RGADI::Details

#endif
