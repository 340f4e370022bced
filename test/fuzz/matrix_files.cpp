// A libFuzzer target. Any input must be refused with an InputError, or give entries that are finite
// and inside the matrix. .ci/fuzz builds and runs it.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "RGADI_MatrixFile.hpp"

namespace {

using namespace RGADI::Details;

template <class Work>
void refusedByName(const Work& work) {
  try {
    work();
  } catch (const RGADI::InputError& error) {
    if (std::string(error.what()).rfind("input", 0) != 0) std::abort();
  }
}

template <class Open>
void check(const Open& open) {
  refusedByName([&] {
    const std::unique_ptr<EntrySource> source = open();
    if (!source) return;
    const MatrixShape shape = source->shape();
    // A range needs few bytes for any length. The program refuses by size what it cannot hold.
    constexpr int mostPieces = 1000;
    bool more = true;
    for (int piece = 0; more && piece < mostPieces; ++piece) {
      std::vector<MatrixEntry> entries;
      more = source->read(entries, 7);
      for (const MatrixEntry& entry : entries) {
        const bool inside = entry.row >= 0 && entry.row < shape.rows && entry.column >= 0 &&
                            entry.column < shape.columns;
        if (!inside || !std::isfinite(entry.value)) std::abort();
      }
    }
  });
}

void checkVariables(const VariableFile& variables, const std::string& parent) {
  for (const std::string& member : variables.names(parent)) {
    if (member.empty()) continue;
    const std::string name = parent.empty() ? member : text(parent, ".", member);
    check([&] { return variables.open(name); });
    refusedByName([&] { checkVariables(variables, name); });
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string content(data, data + size);
  const auto bytes = [&] {
    ByteStream file = bytesOf("input", content);
    if (size % 2 == 0) return file;
    return ByteStream{file.name, file.read, std::nullopt};  // As a pipe.
  };
  check([&] { return openMatrix(bytes(), ""); });
  refusedByName([&] {
    if (const auto variables = openVariables(bytes())) checkVariables(*variables, "");
  });
  return 0;
}
