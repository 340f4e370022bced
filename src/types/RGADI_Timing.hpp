#pragma once

namespace RGADI {

/// Wall time by kind of work. The first five add up to the total. No choice depends on them.
struct Seconds {
  double analysis = 0, factorization = 0, solves = 0, dense = 0, verification = 0, total = 0;
};

}  // namespace RGADI
