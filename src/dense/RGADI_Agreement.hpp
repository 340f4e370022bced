#pragma once

#include "RGADI_Collective.hpp"
#include "RGADI_Matrix.hpp"
#include "RGADI_Observer.hpp"

#include <optional>

namespace RGADI::Details {

/// Ranks repeat the small dense work, and branch on its results. Their BLAS may round differently,
/// with other threads or on other processors. While this object lives, every result of BLAS or
/// LAPACK on a Matrix is therefore rank 0's, and every such call of this thread is collective.
class Agreement {
 public:
  explicit Agreement(const Comm& comm);
  ~Agreement();
  Agreement(const Agreement&) = delete;
  Agreement& operator=(const Agreement&) = delete;

 private:
  const Comm* outer_;
};

/// Overwrites the bytes with rank 0's, if there is an Agreement.
void agreeOnBytes(void* data, std::size_t bytes);

inline void agreeOnOne(Matrix& a) { agreeOnBytes(a.data(), a.values().size() * sizeof(double)); }
inline void agreeOnOne(double& value) { agreeOnBytes(&value, sizeof value); }
inline void agreeOnOne(int& value) { agreeOnBytes(&value, sizeof value); }
template <class T>
void agreeOnOne(std::vector<T>& values) {
  agreeOnBytes(values.data(), values.size() * sizeof(T));
}

/// Each has the same size on all ranks.
template <class... Results>
void agreeOn(Results&... results) {
  (agreeOnOne(results), ...);
}

/// Collective: the result of dense work on matrices of this order, or nothing if the user asks to
/// stop first. A LAPACK call cannot be stopped, so long work runs on a thread of rank 0 and may be
/// abandoned. It must therefore own its data.
std::optional<Matrix> unlessInterrupted(const Comm& comm, Observer& observer, int order,
                                        std::function<Matrix()> work);

/// Whether abandoned work is still in its last LAPACK call. A normal exit waits for that.
bool hasAbandonedWork();

}  // namespace RGADI::Details
