#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

namespace RGADI::Details::Frontal {

/// An array of numbers that is not initialized, so that its pages are touched only once.
template <class T>
class RawArray {
 public:
  RawArray() = default;
  explicit RawArray(std::size_t count) : bytes_(::operator new(count * sizeof(T) + cacheLine)) {
    void* start = bytes_.get();
    std::size_t space = count * sizeof(T) + cacheLine;
    data_ = static_cast<T*>(std::align(cacheLine, count * sizeof(T), start, space));
#ifdef MADV_HUGEPAGE
    // Faulting in small pages would take as long as the arithmetic.
    constexpr std::size_t hugePage = std::size_t{2} << 20;
    if (std::align(hugePage, hugePage, start, space) != nullptr) {
      madvise(start, space - space % hugePage, MADV_HUGEPAGE);
    }
#endif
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
