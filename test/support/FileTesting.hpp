#pragma once

#include <Teuchos_DefaultComm.hpp>
#include <Teuchos_UnitTestHarness.hpp>
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "RGADI_Collective.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Text.hpp"

/// Checks that a text holds a part, and shows the text if it does not.
#define TEST_CONTAINS(whole, part) RGADI::Testing::checkContains(whole, part, out, success)

namespace RGADI::Testing {

inline void checkContains(const std::string& whole, const std::string& part, std::ostream& out,
                          bool& success) {
  if (whole.find(part) != std::string::npos) return;
  out << "FAILED: no \"" << part << "\" in: " << whole << "\n";
  success = false;
}

/// The message of the InputError that the work throws.
template <class Work>
std::string refusalOf(const Work& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// A new folder in the working directory, shared by all ranks. Rank 0 touches the files, and every
/// call but path is collective.
class ScratchFolder {
 public:
  ScratchFolder()
      : folder_(fromRoot([] {
          std::string pattern = std::filesystem::absolute("scratch-XXXXXX").string();
          return std::filesystem::canonical(mkdtemp(pattern.data())).string();
        })) {}
  ~ScratchFolder() {
    Teuchos::DefaultComm<int>::getComm()->barrier();  // Another rank may still be reading.
    onRoot([&] { std::filesystem::remove_all(folder_); });
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string path(const std::string& name) const { return folder_ + "/" + name; }

  /// Returns the path.
  std::string write(const std::string& name, const std::string& content) const {
    onRoot([&] {
      std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
      std::ofstream(path(name), std::ios::binary) << content;
    });
    return path(name);
  }

  std::string read(const std::string& name) const {
    return fromRoot([&] {
      std::ifstream file(path(name), std::ios::binary);
      return std::string(std::istreambuf_iterator<char>(file), {});
    });
  }

  /// The names in a folder, sorted and separated by blanks.
  std::string list(const std::string& name = "") const {
    return fromRoot([&] {
      std::vector<std::string> names;
      for (const auto& entry : std::filesystem::directory_iterator(path(name))) {
        names.push_back(entry.path().filename().string());
      }
      std::sort(names.begin(), names.end());
      return Details::joined(names, " ");
    });
  }

  static void onRoot(const std::function<void()>& work) {
    const auto comm = Teuchos::DefaultComm<int>::getComm();
    Details::failTogether(*comm, [&] {
      if (comm->getRank() == 0) work();
    });
  }

 private:
  static std::string fromRoot(const std::function<std::string()>& work) {
    std::string result;
    onRoot([&] { result = work(); });
    return Details::broadcastText(*Teuchos::DefaultComm<int>::getComm(), 0, result);
  }

  std::string folder_;
};

}  // namespace RGADI::Testing
