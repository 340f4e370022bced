// A libFuzzer target. Any input must be refused with an InputError, or give entries that are finite
// and inside the matrix. .ci/fuzz builds and runs it.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "RGADI_EntrySource.hpp"
#include "RGADI_Error.hpp"

namespace {

using namespace RGADI::Details;

void check(ByteStream bytes) {
  try {
    const auto source = openMatrixMarket(std::move(bytes));
    const MatrixShape shape = source->shape();
    for (bool more = true; more;) {
      std::vector<MatrixEntry> entries;
      more = source->read(entries, 7);
      for (const MatrixEntry& entry : entries) {
        const bool inside = entry.row >= 0 && entry.row < shape.rows && entry.column >= 0 &&
                            entry.column < shape.columns;
        if (!inside || !std::isfinite(entry.value)) std::abort();
      }
    }
  } catch (const RGADI::InputError& error) {
    if (std::string(error.what()).rfind("input", 0) != 0) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ByteStream bytes = bytesOf("input", std::string(data, data + size));
  if (size % 2 == 1) bytes.size.reset();  // As for a pipe.
  check(std::move(bytes));
  return 0;
}
