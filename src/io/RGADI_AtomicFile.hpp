#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace RGADI::Details {

/// A file that appears whole, at commit, or not at all. It replaces a link of the same name rather
/// than writing through it.
class AtomicFile {
 public:
  /// Throws an InputError if the file cannot be created.
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  /// Never throws, so that it can stand between messages. A failure shows at commit.
  void append(std::string_view bytes);
  /// Throws an InputError if any part could not be written.
  void commit();

 private:
  [[noreturn]] void refuse() const;

  std::string path_, partialPath_;
  std::FILE* file_ = nullptr;
  int error_ = 0;
};

void writeWholeFile(const std::string& path, std::string_view content);

}  // namespace RGADI::Details
