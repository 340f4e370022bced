#include "RGADI_Authorship.hpp"

#include "RGADI_Checksum.hpp"
#include "RGADI_ReportFile.hpp"
#include "RGADI_ResultLayout.hpp"

namespace RGADI::Details {

EarlierRun::EarlierRun(std::filesystem::path folder) : folder_(std::move(folder)) {
  if (hasResultLayout(folder_ / reportName)) report_ = contentOf(folder_ / reportName);
}

bool EarlierRun::exists() const { return hasReport() || hasResultLayout(folder_ / parametersName); }

// These searches cannot match inside a string, where the quotes would be escaped.

bool EarlierRun::lists(const std::string& name) const {
  const std::size_t list = report_.find(R"("files":)");
  return list != std::string::npos &&
         report_.find('"' + name + '"', list) < report_.find(']', list);
}

std::optional<std::size_t> EarlierRun::checksumAt(const std::string& name) const {
  const std::string key = '"' + name + "\":";
  const std::size_t at = report_.find(key, report_.find(R"("crc32":)"));
  if (at == std::string::npos) return std::nullopt;
  return report_.find('"', at + key.size()) + 1;
}

bool EarlierRun::wrote(const std::string& name) const {
  const std::filesystem::path path = folder_ / name;
  if (!isPlainFile(path)) return false;
  // The user has moved the report away, or its run was killed while it moved the results in.
  if (!hasReport()) return exists() && hasResultLayout(path);
  // The reports of the first two releases have no checksums.
  if (report_.find(R"("crc32":)") == std::string::npos)
    return name == reportName || (lists(name) && hasResultLayout(path));
  const std::optional<std::size_t> at = checksumAt(name);
  if (!at) return false;
  const std::string recorded = report_.substr(*at, blankChecksum.size());
  if (name != reportName) return recorded == checksumOfFile(path.string());
  return recorded ==
         checksumOfBytes(std::string(report_).replace(*at, blankChecksum.size(), blankChecksum));
}

}  // namespace RGADI::Details
