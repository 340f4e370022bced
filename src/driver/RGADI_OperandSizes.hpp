#pragma once

#include <map>
#include <string>

namespace RGADI::Details {

struct OperandSize {
  std::string source;
  long long rows = 0, columns = 0;
};

/// The operands by their keys in "Problem"; A or F is among them. Throws an InputError that names
/// two that disagree.
void checkOperandSizes(const std::map<std::string, OperandSize>& operands);

}  // namespace RGADI::Details
