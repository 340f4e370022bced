#pragma once

#include "RGADI_Exchange.hpp"
#include "RGADI_RowOwners.hpp"

namespace RGADI::Details {

/// The rows of other ranks that this one refers to. In a vector, a row is `width` adjacent values.
/// All but the accessors are collective.
class Halo {
 public:
  /// `columns` are global rows, which may repeat or be this rank's own.
  Halo(const Comm& comm, const RowOwners& owners, const std::vector<long long>& columns);

  int ownRows() const { return ownRows_; }
  int size() const { return static_cast<int>(rows_.size()); }

  /// This rank's rows come first, and then those of the halo, ascending.
  int localNumber(long long row) const {
    if (first_ <= row && row < first_ + ownRows_) return static_cast<int>(row - first_);
    return ownRows_ +
           static_cast<int>(std::lower_bound(rows_.begin(), rows_.end(), row) - rows_.begin());
  }

  /// halo = the owners' values
  template <class T>
  void fetch(const T* own, T* halo, int width = 1) const {
    if (alone_) return;
    std::vector<T> packed(wanted_.size() * width);
    for (std::size_t k = 0; k < wanted_.size(); ++k)
      std::copy_n(own + static_cast<std::size_t>(wanted_[k]) * width, width, &packed[k * width]);
    requests_.backward(packed.data(), halo, width);
  }

  /// One value for each local number, from those of this rank's rows.
  template <class T>
  std::vector<T> extended(std::vector<T> own) const {
    own.resize(ownRows_ + rows_.size());
    fetch(own.data(), own.data() + ownRows_);
    return own;
  }

  /// The owners' values += halo
  void addToOwners(const double* halo, double* own, int width) const;

 private:
  bool alone_;
  long long first_;
  int ownRows_;
  std::vector<long long> rows_;
  Exchange requests_;
  /// The local row that each request from another rank is for.
  std::vector<int> wanted_;
};

}  // namespace RGADI::Details
