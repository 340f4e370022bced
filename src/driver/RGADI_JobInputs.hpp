#pragma once

#include "RGADI_Job.hpp"
#include "RGADI_MatrixInput.hpp"
#include "RGADI_OperandSizes.hpp"

namespace RGADI::Details {

/// Where the driver says how it read the files.
struct Remarks {
  std::function<void(const std::string&)> note, warn;
};

/// The operands of a job, of which only the headers have been read.
struct JobInputs {
  /// Of the files and of what the gallery gives, as far as they are used.
  OperandSizes sizes;
  std::map<std::string, MatrixInput> files;
  /// Q and R, where they are multiples of the identity.
  std::map<std::string, double> multiples;
  /// The number of states.
  long long order = 0;
};

/// Settles what each file stands for, so that sizes that disagree show before any matrix is read.
/// Collective.
JobInputs openInputs(const Job& job, const Comm& comm, const Remarks& remarks);

}  // namespace RGADI::Details
