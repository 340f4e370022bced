#pragma once

#include <cstdint>
#include <string>
#include <vector>

// What matio does not check in a MATLAB file of version 7.3. The calls go to the HDF5 library that
// matio uses, since a process may hold a second one.
namespace RGADI::Details {

/// While it lives, it takes note of the errors of HDF5, some of which matio passes over. Then HDF5
/// gets its earlier error handler back. The log handler of matio is never set, since the earlier
/// one could not be restored.
class Hdf5Errors {
 public:
  Hdf5Errors();
  ~Hdf5Errors();
  Hdf5Errors(const Hdf5Errors&) = delete;
  Hdf5Errors& operator=(const Hdf5Errors&) = delete;

  bool occurred() const { return occurred_; }

 private:
  int (*earlierHandler_)(std::int64_t stack, void* data) = nullptr;
  void* earlierData_ = nullptr;
  bool replacedHandler_ = false, occurred_ = false;
};

/// The variables of the file, whether matio can read them or not. Refuses a file whose structs and
/// cells nest so deeply that matio would run out of stack.
std::vector<std::string> checkedVariablesOfHdf5(const std::string& path);

/// The address of a function or a variable of that HDF5 library, or null.
void* symbolOfHdf5(const char* name);

}  // namespace RGADI::Details
