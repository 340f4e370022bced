// The offsets within records are those of PKWARE's APPNOTE.TXT, section 4.3.
#include "RGADI_ZipArchive.hpp"

#include <algorithm>

#include "RGADI_Error.hpp"
#include "RGADI_Inflation.hpp"

namespace RGADI::Details {
namespace {

constexpr std::size_t endRecordSize = 22, locatorSize = 20, wideEndRecordSize = 56;
constexpr std::size_t directoryRecordSize = 46, localRecordSize = 30, longestComment = 65535;
/// A model has a few members. These keep the directory within some megabytes.
constexpr std::size_t mostMembers = 65535, longestMemberName = 1024;

unsigned long long zipField(std::string_view record, std::size_t at, std::size_t size) {
  return unsignedOf(record.substr(at, size));
}

/// The numbers of 64 bits among a member's extra fields.
std::string_view wideFieldsOf(std::string_view extra) {
  constexpr unsigned zip64Tag = 1;
  while (extra.size() >= 4) {
    const std::string_view content = extra.substr(4, zipField(extra, 2, 2));
    if (zipField(extra, 0, 2) == zip64Tag) return content;
    extra.remove_prefix(4 + content.size());
  }
  return {};
}

}  // namespace

ZipArchive::ZipArchive(ByteStream bytes)
    : bytes_(rereadable(std::move(bytes), /*needsSize=*/true)), size_(bytes_.size.value_or(0)) {
  const std::size_t tailSize =
      std::min<std::size_t>(size_, locatorSize + endRecordSize + longestComment);
  requireIntact(tailSize >= endRecordSize);
  ByteStream ending = bytesFrom(size_ - tailSize);
  const std::string tail = take(ending, tailSize);
  const std::size_t end = tail.rfind("PK\5\6", tailSize - endRecordSize);
  requireIntact(end != std::string::npos);
  auto count = zipField(tail, end + 10, 2), start = zipField(tail, end + 16, 4);
  if (end >= locatorSize && tail.compare(end - locatorSize, 4, "PK\6\7") == 0) {
    ByteStream wide = bytesFrom(zipField(tail, end - locatorSize + 8, 8));
    const std::string record = take(wide, wideEndRecordSize);
    requireIntact(startsWith(record, "PK\6\6"));
    count = zipField(record, 32, 8);
    start = zipField(record, 48, 8);
  }
  require(count <= mostMembers, name(), " has more members than the limit of ", mostMembers, ".");
  ByteStream directory = bytesFrom(start);
  for (; count > 0; --count) readMember(directory);
  // A count that is too low would hide a member, such as E.
  requireIntact(take(directory, 4) != "PK\1\2");
}

void ZipArchive::requireIntact(bool condition) const {
  require(condition, name(), " is a zip archive that is damaged or cut short.");
}

ByteStream ZipArchive::bytesFrom(unsigned long long offset) const {
  requireIntact(offset <= size_);
  return bytes_.from(static_cast<long long>(offset));
}

void ZipArchive::readMember(ByteStream& directory) {
  const std::string record = take(directory, directoryRecordSize);
  requireIntact(startsWith(record, "PK\1\2") && zipField(record, 28, 2) <= longestMemberName);
  const std::string memberName = take(directory, zipField(record, 28, 2));
  const std::string extra = take(directory, zipField(record, 30, 2));
  take(directory, zipField(record, 32, 2));
  Member member{zipField(record, 8, 2),  zipField(record, 10, 2), zipField(record, 16, 4),
                zipField(record, 20, 4), zipField(record, 24, 4), zipField(record, 42, 4)};
  std::string_view wide = wideFieldsOf(extra);
  for (auto* field : {&member.size, &member.packedSize, &member.offset}) {
    constexpr unsigned long long seeWideField = 0xFFFFFFFF;
    if (*field != seeWideField) continue;
    requireIntact(wide.size() >= 8);
    *field = zipField(wide, 0, 8);
    wide.remove_prefix(8);
  }
  members_[memberName] = member;
}

std::vector<std::string> ZipArchive::members() const {
  std::vector<std::string> names;
  names.reserve(members_.size());
  for (const auto& member : members_) names.push_back(member.first);
  return names;
}

ByteStream ZipArchive::open(const std::string& member, const std::string& name) const {
  require(has(member), bytes_.name, " is damaged: it has no ", member, ".");
  const Member& found = members_.at(member);
  constexpr unsigned encrypted = 1, stored = 0, deflated = 8;
  require((found.flags & encrypted) == 0 && (found.method == stored || found.method == deflated),
          name, " is encrypted, or packed in an unusual way. Save it with numpy.savez.");
  // Deflate cannot pack more tightly, so a size beyond this is refused before it is believed.
  constexpr unsigned long long greatestRatio = 1032;
  requireIntact(found.packedSize <= size_ &&
                found.size <= found.packedSize * (found.method == stored ? 1 : greatestRatio));
  ByteStream content = bytesFrom(found.offset);
  const std::string record = take(content, localRecordSize);
  requireIntact(startsWith(record, "PK\3\4") && take(content, zipField(record, 26, 2)) == member);
  take(content, zipField(record, 28, 2));
  content.name = name;
  if (found.method == deflated) content = inflated(std::move(content), Deflate::Bare);
  return checksummed(std::move(content), static_cast<long long>(found.size), found.crc);
}

}  // namespace RGADI::Details
