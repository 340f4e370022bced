#include "RGADI_OwnRandomStream.hpp"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <mutex>

namespace RGADI::Details {

namespace {

/// One for all threads, as the C library's state is.
struct RandomStreams {
  std::mutex mutex;
  int users = 0;
  char* applications = nullptr;
  std::array<std::int32_t, 32> own{};
};

RandomStreams& randomStreams() {
  static RandomStreams streams;
  return streams;
}

}  // namespace

OwnRandomStream::OwnRandomStream() {
  RandomStreams& streams = randomStreams();
  const std::lock_guard lock(streams.mutex);
  if (streams.users++ == 0)
    streams.applications =
        initstate(1, reinterpret_cast<char*>(streams.own.data()), sizeof streams.own);
}

OwnRandomStream::~OwnRandomStream() {
  RandomStreams& streams = randomStreams();
  const std::lock_guard lock(streams.mutex);
  if (--streams.users == 0) setstate(streams.applications);
}

}  // namespace RGADI::Details
