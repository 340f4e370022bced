#pragma once

#include <map>
#include <vector>

#include "RGADI_ByteStream.hpp"

namespace RGADI::Details {

/// The members of a zip archive, as streams. Several can be open at once.
class ZipArchive {
 public:
  explicit ZipArchive(ByteStream bytes);

  const std::string& name() const { return bytes_.name; }
  std::vector<std::string> members() const;
  bool has(const std::string& member) const { return members_.count(member) > 0; }
  /// `name` is the stream's, for messages. Its checksum is tested as its last byte is read.
  ByteStream open(const std::string& member, const std::string& name) const;

 private:
  struct Member {
    unsigned long long flags, method, crc, packedSize, size, offset;
  };

  void requireIntact(bool condition) const;
  ByteStream bytesFrom(unsigned long long offset) const;
  void readMember(ByteStream& directory);

  ByteStream bytes_;
  unsigned long long size_ = 0;
  std::map<std::string, Member> members_;
};

}  // namespace RGADI::Details
