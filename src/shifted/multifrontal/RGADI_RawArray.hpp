#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace RGADI::Details::Frontal {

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
void reserveLarge(std::vector<T>& values, std::size_t count) {
  values.reserve(count);
  preferHugePages(values.data(), count * sizeof(T));
}

/// An array of numbers that is not initialized, so that its pages are touched only once.
template <class T>
class RawArray {
 public:
  RawArray() = default;
  explicit RawArray(std::size_t count) : bytes_(::operator new(count * sizeof(T) + cacheLine)) {
    void* start = bytes_.get();
    std::size_t space = count * sizeof(T) + cacheLine;
    data_ = static_cast<T*>(std::align(cacheLine, count * sizeof(T), start, space));
    preferHugePages(start, space);
  }

  T* data() const { return data_; }

 private:
  static constexpr std::size_t cacheLine = 64;
  struct Release {
    void operator()(void* bytes) const { ::operator delete(bytes); }
  };
  std::unique_ptr<void, Release> bytes_;
  T* data_ = nullptr;
};

}  // namespace RGADI::Details::Frontal
