#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include "RGADI_Pages.hpp"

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
