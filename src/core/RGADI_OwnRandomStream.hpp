#pragma once

namespace RGADI::Details {

/// MueLu, Ifpack2 and Tpetra draw from std::rand, and some seed it. While such an object lives,
/// they get a stream of their own, and the application's stays where it is. That needs a C library
/// in which rand and random share their state, as glibc's do.
class OwnRandomStream {
 public:
  OwnRandomStream();
  ~OwnRandomStream();
  OwnRandomStream(const OwnRandomStream&) = delete;
  OwnRandomStream& operator=(const OwnRandomStream&) = delete;
};

}  // namespace RGADI::Details
