#include "RGADI_VariableFile.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_MATIO

#include <matio.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "RGADI_MatlabIntegrity.hpp"
#include "RGADI_OctaveLogical.hpp"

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

/// A sparse matrix of version 4 is a table of rows, columns and values, and its last row has the
/// size. matio misplaces entries that are not sorted by columns, and fails if there are none.
class SparseOfVersion4 final : public EntrySource {
 public:
  SparseOfVersion4(mat_t* file, Variable header, std::string place)
      : table_(std::move(header)), place_(std::move(place)), length_(table_->dims[0]) {
    require(table_->dims[1] != 4 && table_->isComplex == 0, place_,
            ": complex values are not supported.");
    table_->class_type = MAT_C_DOUBLE;
    matioComplained = false;
    requireIntact(length_ > 0 && table_->dims[1] == 3 && table_->data_type == MAT_T_DOUBLE &&
                  Mat_VarReadDataAll(file, table_.get()) == 0 && !matioComplained &&
                  table_->data != nullptr);
    shape_ = {whole(length_ - 1, 0, largestCount), whole(2 * length_ - 1, 0, largestCount),
              static_cast<long long>(length_ - 1)};
    if (shape_.rows == 0 || shape_.columns == 0) throw EmptyMatrix(place_);
  }

  MatrixShape shape() const override { return shape_; }
  std::string shapePlace() const override { return place_; }

  bool read(std::vector<MatrixEntry>& entries, std::size_t count) override {
    for (; next_ + 1 < length_; ++next_) {
      if (entries.size() >= count) return true;
      entries.push_back(finiteEntry(
          place_, {whole(next_, 1, shape_.rows) - 1, whole(length_ + next_, 1, shape_.columns) - 1,
                   storedAs<double>(table_->data, 2 * length_ + next_)}));
    }
    return false;
  }

 private:
  void requireIntact(bool condition) const {
    if (!condition) throw InputError(place_ + " is damaged or cut short.");
  }

  long long whole(std::size_t index, long long low, long long high) const {
    const double value = storedAs<double>(table_->data, index);
    requireIntact(value >= static_cast<double>(low) && value <= static_cast<double>(high) &&
                  value == std::floor(value));
    return static_cast<long long>(value);
  }

  Variable table_;
  std::string place_;
  std::size_t length_, next_ = 0;
  MatrixShape shape_;
};

class MatlabVariable final : public EntrySource {
 public:
  MatlabVariable(MatioFile file, std::string path, std::string name)
      : path_(std::move(path)), name_(std::move(name)), file_(std::move(file)) {
    const Variable header = readWith(Mat_VarReadInfo);
    matvar_t& matrix = matrixIn(header);
    lostItsClass_ = hasLostItsClass(matrix);
    if (lostItsClass_) markAsDoubles(matrix);
    shape_ = shapeOf(matrix);
    isDenseLogical_ = matrix.isLogical != 0 && matrix.class_type == MAT_C_UINT8;
  }

  bool isDenseLogical() const { return isDenseLogical_; }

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
  bool hasLostItsClass(const matvar_t& matrix) const {
    return Mat_GetVersion(file_.get()) == MAT_FT_MAT73 && matrix.class_type == MAT_C_EMPTY &&
           matrix.rank > 0;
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
    const bool emptyField =
        matrix.class_type == MAT_C_EMPTY && Mat_GetVersion(file_.get()) == MAT_FT_MAT5;
    if (hasSizes ? std::count(matrix.dims, matrix.dims + matrix.rank, 0) > 0 : emptyField)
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
    matioComplained = false;
    whole_ = readWith(lostItsClass_ ? Mat_VarReadInfo : Mat_VarRead);
    matvar_t& matrix = matrixIn(whole_);
    if (lostItsClass_) loadAsDoubles(matrix);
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
  MatioFile file_;
  bool lostItsClass_ = false, isDenseLogical_ = false;
  MatrixShape shape_;
  Variable whole_{nullptr, Mat_VarFree};
  const mat_sparse_t* sparse_ = nullptr;
  const void* values_ = nullptr;
  Accessor accessor_ = nullptr;
  std::size_t stored_ = 0, next_ = 0;
  long long column_ = 0;
};

class MatlabFile final : public VariableFile {
 public:
  explicit MatlabFile(ByteStream bytes) : bytes_(std::move(bytes)) {
    require(bytes_.size && bytes_.from, path(),
            " is a MATLAB file in a pipe or in gzip. Unpack it into a plain file.");
    Mat_LogInitFunc("RGADI", noteComplaint);
    mat_t* opened = Mat_Open(path().c_str(), MAT_ACC_RDONLY);
    require(opened != nullptr, path(), " is damaged, or no MATLAB file.");
    file_.reset(opened, Mat_Close);
    if (Mat_GetVersion(opened) == MAT_FT_MAT5) requireIntactMatlabFile(path());
    matioComplained = false;
    std::size_t count = 0;
    char* const* directory = Mat_GetDir(opened, &count);
    names_ = listed(directory, count);
    hasGap_ = matioComplained;
  }

  std::vector<std::string> names(const std::string& parent) const override {
    if (parent.empty()) return names_;
    const Variable header(Mat_VarReadInfo(file_.get(), topNameOf(parent).c_str()), Mat_VarFree);
    matvar_t& structure = fieldOf(header.get(), path(), parent);
    if (structure.class_type != MAT_C_STRUCT) return {};
    requireOneElement(structure, text(path(), ":", parent));
    return listed(Mat_VarGetStructFieldnames(&structure), Mat_VarGetNumberOfFields(&structure));
  }

  std::string gap() const override {
    if (!hasGap_) return "";
    return " The rest of the file cannot be read, as happens after a struct that hdf5storage "
           "wrote. "
           "Save only the matrices, or use scipy.io.savemat.";
  }

  std::unique_ptr<EntrySource> open(const std::string& name) const override {
    if (Mat_GetVersion(file_.get()) == MAT_FT_MAT4) {
      Variable header(Mat_VarReadInfo(file_.get(), name.c_str()), Mat_VarFree);
      if (fieldOf(header.get(), path(), name).class_type == MAT_C_SPARSE)
        return std::make_unique<SparseOfVersion4>(file_.get(), std::move(header),
                                                  text(path(), ":", name));
    }
    auto variable = std::make_unique<MatlabVariable>(file_, path(), name);
    if (variable->isDenseLogical() && Mat_GetVersion(file_.get()) == MAT_FT_MAT5) {
      if (auto sparse = openOctaveLogical(bytes_, name)) return sparse;
    }
    return variable;
  }

 private:
  const std::string& path() const { return bytes_.name; }

  static std::vector<std::string> listed(char* const* names, std::size_t count) {
    std::vector<std::string> list;
    for (std::size_t i = 0; names != nullptr && i < count; ++i) {
      if (names[i] != nullptr && *names[i] != '\0') list.emplace_back(names[i]);
    }
    return list;
  }

  ByteStream bytes_;
  MatioFile file_;
  std::vector<std::string> names_;
  bool hasGap_ = false;
};

}  // namespace

std::unique_ptr<VariableFile> openMatlabFile(const ByteStream& bytes) {
  return std::make_unique<MatlabFile>(bytes);
}

}  // namespace RGADI::Details

#else

namespace RGADI::Details {

std::unique_ptr<VariableFile> openMatlabFile(const ByteStream& bytes) {
  throw InputError(bytes.name + ": this build cannot read MATLAB files. Install matio and " +
                   "configure again, or save the matrix as Matrix Market.");
}

}  // namespace RGADI::Details

#endif
