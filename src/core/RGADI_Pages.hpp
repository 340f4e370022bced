#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace RGADI::Details {

/// Faulting in small pages can take as long as the work on them.
inline void preferHugePages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (std::align(hugePage, hugePage, start, bytes) != nullptr) {
    madvise(start, bytes - bytes % hugePage, MADV_HUGEPAGE);
  }
#endif
}

template <class T>
void reserveLarge(std::vector<T>& values, std::size_t size) {
  values.reserve(size);
  preferHugePages(values.data(), size * sizeof(T));
}

template <class T>
void resizeLarge(std::vector<T>& values, std::size_t size) {
  if (size > values.capacity()) reserveLarge(values, size);
  values.resize(size);
}

/// The heap keeps what was freed, though the large blocks of a basis cannot use it.
inline void returnFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace RGADI::Details
