#pragma once

#include <map>
#include <string>

#include "RGADI_ProblemKind.hpp"

namespace RGADI::Details {

struct OperandSize {
  std::string source;
  long long rows = 0, columns = 0;
  /// Whether the file holds the transpose. Rows and columns are those of the operand.
  bool transposed = false;
  /// How the file was read, if that may explain a size that does not fit.
  std::string doubt = {};
  /// The rows and columns of a table that were left out, as they have only empty cells.
  long long blankRows = 0, blankColumns = 0;
};

/// The operands by their keys in "Problem"; A, F or Mass is among them.
using OperandSizes = std::map<std::string, OperandSize>;

/// The order of A, or twice that of Mass.
long long stateCount(const OperandSizes& operands);

/// Transposes each B, C, velocity output, D, S or initial feedback that fits only so. Throws an
/// InputError for a table that would also fit as it is, with its empty cells as zeros.
void orientOperands(OperandSizes& operands, const ProblemKind& kind);

/// Throws an InputError that names two operands that disagree.
void checkOperandSizes(const OperandSizes& operands, const ProblemKind& kind);

}  // namespace RGADI::Details
