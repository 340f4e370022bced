#include "RGADI_Hdf5Checks.hpp"

#include <dlfcn.h>

#include <array>

#include "RGADI_MatlabIndex.hpp"
#include "RGADI_config.h"

#ifdef RGADI_HAVE_MATIO
#include <matio.h>
#endif

namespace RGADI::Details {
namespace {

// HDF5's headers are not used, since they may be those of another HDF5 than matio's. These types
// and values have been the same since HDF5 1.10.

/// hid_t
using Hdf5Id = std::int64_t;
/// H5E_DEFAULT, H5P_DEFAULT and H5S_ALL
constexpr Hdf5Id hdf5Default = 0;
/// H5F_ACC_RDONLY, H5_INDEX_NAME, H5_ITER_INC, H5R_OBJECT, H5I_GROUP and H5T_REFERENCE
enum Hdf5Constant { ReadOnly = 0, ByName = 0, Upwards = 0, ToObject = 0, Group = 2, Reference = 7 };

/// Returns -1, as HDF5 does after an error, if there is no such function.
template <class Result = int, class... Arguments>
Result callHdf5(const char* name, Arguments... arguments) {
  const auto function = reinterpret_cast<Result (*)(Arguments...)>(symbolOfHdf5(name));
  return function == nullptr ? -1 : function(arguments...);
}

/// A file, a group, a data set, a type or a shape, which is closed with this object.
class Hdf5Handle {
 public:
  template <class... Arguments>
  explicit Hdf5Handle(const char* opener, Arguments... arguments)
      : id_(callHdf5<Hdf5Id>(opener, arguments...)) {}
  ~Hdf5Handle() {
    if (id_ >= 0) callHdf5("H5Idec_ref", id_);
  }
  Hdf5Handle(const Hdf5Handle&) = delete;
  Hdf5Handle& operator=(const Hdf5Handle&) = delete;

  Hdf5Id id() const { return id_; }

 private:
  Hdf5Id id_;
};

int noteHdf5Error(Hdf5Id /*stack*/, void* occurred) {
  *static_cast<bool*>(occurred) = true;
  return 0;
}

std::vector<std::string> membersOfGroup(Hdf5Id group) {
  std::vector<std::string> names;
  // MATLAB's names have up to 63 letters. Other programs allow more.
  std::array<char, 4096> name{};
  for (std::uint64_t i = 0;
       callHdf5<std::ptrdiff_t>("H5Lget_name_by_idx", group, ".", ByName, Upwards, i, name.data(),
                                name.size(), hdf5Default) > 0;
       ++i) {
    // #refs# and #subsystem# hold the content of cells and objects.
    if (name[0] != '#') names.emplace_back(name.data());
  }
  return names;
}

/// A cell is a data set of references to its elements. Any other data set has none.
std::vector<std::uint64_t> referencesIn(Hdf5Id dataSet, const std::string& path) {
  const auto* const referenceType = static_cast<const Hdf5Id*>(symbolOfHdf5("H5T_STD_REF_OBJ_g"));
  const Hdf5Handle type("H5Dget_type", dataSet), shape("H5Dget_space", dataSet);
  if (referenceType == nullptr || callHdf5("H5Tget_class", type.id()) != Reference) return {};
  // matio would need gigabytes for the headers of more.
  constexpr std::int64_t mostElements = 1 << 24;
  const auto count = callHdf5<std::int64_t>("H5Sget_simple_extent_npoints", shape.id());
  require(count <= mostElements, path, " has a cell beyond the limit of ", mostElements,
          " elements. Save only the matrices.");
  std::vector<std::uint64_t> references(std::max<std::int64_t>(count, 0));
  if (callHdf5("H5Dread", dataSet, *referenceType, hdf5Default, hdf5Default, hdf5Default,
               references.data()) < 0)
    return {};
  return references;
}

void checkNesting(Hdf5Id object, int depth, const std::string& path) {
  if (object < 0) return;
  requireMatlabDepth(depth, path);
  if (callHdf5("H5Iget_type", object) == Group) {
    for (const std::string& field : membersOfGroup(object))
      checkNesting(Hdf5Handle("H5Oopen", object, field.c_str(), hdf5Default).id(), depth + 1, path);
    return;
  }
  for (const std::uint64_t& reference : referencesIn(object, path))
    checkNesting(Hdf5Handle("H5Rdereference2", object, hdf5Default, ToObject, &reference).id(),
                 depth + 1, path);
}

}  // namespace

void* symbolOfHdf5([[maybe_unused]] const char* name) {
#ifdef RGADI_HAVE_MATIO
  // A search from matio covers the libraries that it was linked with.
  static void* const matio = [] {
    Dl_info owner{};
    const bool found = dladdr(reinterpret_cast<void*>(&Mat_Open), &owner) != 0;
    void* const library = found ? dlopen(owner.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : nullptr;
    return library != nullptr ? library : RTLD_DEFAULT;
  }();
  return dlsym(matio, name);
#else
  return nullptr;
#endif
}

Hdf5Errors::Hdf5Errors() {
  replacedHandler_ = callHdf5("H5Eget_auto2", hdf5Default, &earlierHandler_, &earlierData_) >= 0 &&
                     callHdf5("H5Eset_auto2", hdf5Default, &noteHdf5Error, &occurred_) >= 0;
}

Hdf5Errors::~Hdf5Errors() {
  if (replacedHandler_) callHdf5("H5Eset_auto2", hdf5Default, earlierHandler_, earlierData_);
}

std::vector<std::string> checkedVariablesOfHdf5(const std::string& path) {
  // Every list of members ends on an error, and damage is left for matio to meet.
  const Hdf5Errors ignored;
  const Hdf5Handle file("H5Fopen", path.c_str(), ReadOnly, hdf5Default);
  checkNesting(Hdf5Handle("H5Oopen", file.id(), "/", hdf5Default).id(), 0, path);
  return membersOfGroup(file.id());
}

}  // namespace RGADI::Details
