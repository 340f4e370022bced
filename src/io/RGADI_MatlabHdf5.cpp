#include "RGADI_MatlabHdf5.hpp"

#include "RGADI_config.h"

#ifdef RGADI_HAVE_MATIO

#include <matio.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "RGADI_Hdf5Checks.hpp"

namespace RGADI::Details {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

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

using MatioFile = std::shared_ptr<mat_t>;

std::string topNameOf(const std::string& name) { return name.substr(0, name.find('.')); }

void requireOneElement(const matvar_t& structure, const std::string& place) {
  require(structure.dims == nullptr || std::all_of(structure.dims, structure.dims + structure.rank,
                                                   [](std::size_t size) { return size == 1; }),
          place, structArrayRefusal);
}

/// The part of a variable that a name such as "Problem.A" means.
matvar_t& fieldOf(matvar_t* variable, const std::string& path, const std::string& name) {
  for (std::size_t dot = name.find('.'); variable != nullptr && dot != std::string::npos;) {
    requireOneElement(*variable, text(path, ":", name.substr(0, dot)));
    const std::size_t start = dot + 1;
    dot = name.find('.', start);
    variable = Mat_VarGetStructFieldByName(variable, name.substr(start, dot - start).c_str(), 0);
  }
  if (variable == nullptr) throw InputError(text(path, ":", name, " is damaged or cut short."));
  return *variable;
}

void markAsDoubles(matvar_t& matrix) {
  matrix.class_type = MAT_C_DOUBLE;
  matrix.data_type = MAT_T_DOUBLE;
}

class MatlabVariable final : public EntrySource {
 public:
  MatlabVariable(MatioFile file, std::string path, std::string name)
      : path_(std::move(path)), name_(std::move(name)), file_(std::move(file)) {
    const Hdf5Errors errors;
    const Variable header = readWith(Mat_VarReadInfo);
    matvar_t& matrix = matrixIn(header);
    lostItsClass_ = hasLostItsClass(matrix);
    if (lostItsClass_) markAsDoubles(matrix);
    shape_ = shapeOf(matrix);
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return path_ + ":" + name_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    if (!whole_) load();
    const std::string place = shapePlace();
    for (; next_ < stored_; ++next_) {
      if (entries.size() >= count) return true;
      const MatrixEntry entry = finiteEntry(place, entryAt(next_));
      if (sparse_ != nullptr || entry.value != 0) entries.push_back(entry);
    }
    whole_.reset();
    return false;
  }

 private:
  Variable readWith(matvar_t* (*reader)(mat_t*, const char*)) const {
    return {reader(file_.get(), topNameOf(name_).c_str()), Mat_VarFree};
  }

  matvar_t& matrixIn(const Variable& whole) const { return fieldOf(whole.get(), path_, name_); }

  void requireIntact(bool condition) const {
    if (!condition) throw InputError(shapePlace() + " is damaged or cut short.");
  }

  /// hdf5storage writes the name of the class without a closing zero, and matio 1.5.23 then misses
  /// its last letter. HDF5 converts any number to a double.
  static bool hasLostItsClass(const matvar_t& matrix) {
    return matrix.class_type == MAT_C_EMPTY && matrix.rank > 0;
  }

  /// For the same reason, matio takes its text for the integers that encode it.
  bool isTextOfHdf5storage(const matvar_t& matrix) const {
    const char* header = Mat_GetHeader(file_.get());
    return (matrix.class_type == MAT_C_UINT16 || matrix.class_type == MAT_C_UINT32) &&
           header != nullptr &&
           std::string_view(header).find("hdf5storage") != std::string_view::npos;
  }

  void requireNumeric(bool condition) const { require(condition, shapePlace(), notNumericRefusal); }

  MatrixShape shapeOf(const matvar_t& matrix) const {
    const bool hasSizes = matrix.rank > 0 && matrix.dims != nullptr;
    if (hasSizes && std::count(matrix.dims, matrix.dims + matrix.rank, 0) > 0)
      throw EmptyMatrix(shapePlace());
    requireNumeric(matrix.class_type >= MAT_C_SPARSE && matrix.class_type <= MAT_C_UINT64 &&
                   hasSizes && matrix.rank == 2 && !isTextOfHdf5storage(matrix));
    require(matrix.isComplex == 0, shapePlace(), ": complex values are not supported.");
    return {static_cast<long long>(matrix.dims[0]), static_cast<long long>(matrix.dims[1]), 0};
  }

  void loadAsDoubles(matvar_t& matrix) const {
    markAsDoubles(matrix);
    // An object has no known class either. It is stored as integers that start with this one.
    constexpr double objectMark = 0xDD000000;
    requireNumeric(Mat_VarReadDataAll(file_.get(), &matrix) == 0 && matrix.data != nullptr &&
                   storedAs<double>(matrix.data, 0) != objectMark);
  }

  void load() {
    const Hdf5Errors errors;
    whole_ = readWith(lostItsClass_ ? Mat_VarReadInfo : Mat_VarRead);
    matvar_t& matrix = matrixIn(whole_);
    if (lostItsClass_) loadAsDoubles(matrix);
    requireIntact(!errors.occurred() && matrix.data != nullptr);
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
  MatioFile file_;
  bool lostItsClass_ = false;
  MatrixShape shape_;
  Variable whole_{nullptr, Mat_VarFree};
  const mat_sparse_t* sparse_ = nullptr;
  const void* values_ = nullptr;
  Accessor accessor_ = nullptr;
  std::size_t stored_ = 0, next_ = 0;
  long long column_ = 0;
};

class MatlabHdf5File final : public VariableFile {
 public:
  explicit MatlabHdf5File(std::string path) : path_(std::move(path)) {
    const Hdf5Errors errors;
    const std::size_t stored = checkedVariablesOfHdf5(path_).size();
    mat_t* opened = Mat_Open(path_.c_str(), MAT_ACC_RDONLY);
    require(opened != nullptr, path_, " is damaged, or no MATLAB file that this matio can read.");
    file_.reset(opened, Mat_Close);
    std::size_t count = 0;
    char* const* directory = Mat_GetDir(opened, &count);
    names_ = listed(directory, count);
    hasGap_ = errors.occurred() || stored > names_.size();
  }

  std::vector<std::string> names(const std::string& parent) const override {
    if (parent.empty()) return names_;
    const Hdf5Errors errors;
    const Variable header(Mat_VarReadInfo(file_.get(), topNameOf(parent).c_str()), Mat_VarFree);
    matvar_t& structure = fieldOf(header.get(), path_, parent);
    if (structure.class_type != MAT_C_STRUCT) return {};
    requireOneElement(structure, text(path_, ":", parent));
    return listed(Mat_VarGetStructFieldnames(&structure), Mat_VarGetNumberOfFields(&structure));
  }

  std::string gap() const override {
    if (!hasGap_) return "";
    return " matio cannot read the rest of the file, as happens after some objects, and after a "
           "struct that hdf5storage "
           "wrote. Save only the matrices, or use save -v7 or scipy.io.savemat.";
  }

  std::unique_ptr<EntrySource> open(const std::string& name) const override {
    return std::make_unique<MatlabVariable>(file_, path_, name);
  }

 private:
  static std::vector<std::string> listed(char* const* names, std::size_t count) {
    std::vector<std::string> list;
    for (std::size_t i = 0; names != nullptr && i < count; ++i) {
      if (names[i] != nullptr && *names[i] != '\0') list.emplace_back(names[i]);
    }
    return list;
  }

  std::string path_;
  MatioFile file_;
  std::vector<std::string> names_;
  bool hasGap_ = false;
};

}  // namespace

std::unique_ptr<VariableFile> openMatlabHdf5(const std::string& path) {
  return std::make_unique<MatlabHdf5File>(path);
}

}  // namespace RGADI::Details

#else

namespace RGADI::Details {

std::unique_ptr<VariableFile> openMatlabHdf5(const std::string& path) {
  throw InputError(path +
                   ": this build cannot read MATLAB files of version 7.3. Install matio and " +
                   "configure again, or save the file with save -v7.");
}

}  // namespace RGADI::Details

#endif
