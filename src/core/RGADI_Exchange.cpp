#include "RGADI_Exchange.hpp"

#include <Tpetra_Distributor.hpp>

namespace RGADI::Details {

struct Exchange::Plan : Tpetra::Distributor {
  using Tpetra::Distributor::Distributor;
};

Exchange::Exchange(const Comm& comm, const std::vector<int>& ranks)
    : plan_(std::make_shared<Plan>(Teuchos::rcpFromRef(comm))),
      sent_(ranks.size()),
      received_(plan_->createFromSends(Teuchos::arrayViewFromVector(ranks))) {}

void Exchange::move(const void* from, void* to, std::size_t words, bool back) const {
  const Kokkos::View<const double*, Kokkos::HostSpace> source(static_cast<const double*>(from),
                                                              words * (back ? received_ : sent_));
  const Kokkos::View<double*, Kokkos::HostSpace> target(static_cast<double*>(to),
                                                        words * (back ? sent_ : received_));
  if (back) {
    plan_->doReversePostsAndWaits(source, words, target);
  } else {
    plan_->doPostsAndWaits(source, words, target);
  }
}

}  // namespace RGADI::Details
