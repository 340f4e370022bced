#include "RGADI_OperandSizes.hpp"

#include <vector>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

/// A length that one operand sets for others.
struct Length {
  std::string operand;
  long long value = 0;
};

}  // namespace

void checkOperandSizes(const std::map<std::string, OperandSize>& operands) {
  const auto described = [&](const std::string& key) {
    const OperandSize& size = operands.at(key);
    return text(key, " (", size.source, ") is ", size.rows, " by ", size.columns);
  };
  const auto lengthOf = [&](const std::string& key, long long OperandSize::*side) {
    const auto operand = operands.find(key);
    return Length{key, operand == operands.end() ? 0 : operand->second.*side};
  };
  const Length n = lengthOf(operands.count("F") > 0 ? "F" : "A", &OperandSize::rows);
  const Length m = lengthOf("B", &OperandSize::columns), p = lengthOf("C", &OperandSize::rows);
  require(operands.at(n.operand).columns == n.value, described(n.operand),
          ", but it must be square.");

  struct Rule {
    std::string key;
    Length rows, columns;
  };
  const std::vector<Rule> rules{{"E", n, n},
                                {"M", n, n},
                                {"B", n, m},
                                {"C", p, n},
                                {"Q", p, p},
                                {"R", m, m},
                                {"Initial Feedback", m, n}};
  for (const Rule& rule : rules) {
    const auto operand = operands.find(rule.key);
    if (operand == operands.end()) continue;
    const OperandSize& size = operand->second;
    const auto fits = [&](const Length& length, long long value) {
      return length.operand == rule.key || length.value == value;
    };
    const bool rowsFit = fits(rule.rows, size.rows);
    if (rowsFit && fits(rule.columns, size.columns)) continue;
    const Length& missed = rowsFit ? rule.columns : rule.rows;
    const bool transposeFits = fits(rule.rows, size.columns) && fits(rule.columns, size.rows);
    throw InputError(text(described(rule.key), ", but ", described(missed.operand), ", so ",
                          rule.key, " must have ", missed.value, rowsFit ? " column" : " row",
                          missed.value == 1 ? "." : "s.",
                          transposeFits ? " Its transpose would fit." : ""));
  }
}

}  // namespace RGADI::Details
