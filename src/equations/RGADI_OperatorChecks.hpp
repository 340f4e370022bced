#pragma once

#include "RGADI_Collective.hpp"
#include "RGADI_Error.hpp"
#include "RGADI_Types.hpp"

// What every operator of a Problem must satisfy. All of it is collective.
namespace RGADI::Details {

template <class Map>
void requireOneToOne(const Map& map, const std::string& what) {
  const double rows = sumOverRanks(*map.getComm(), static_cast<double>(localSize(map)));
  require(rows == static_cast<double>(map.getGlobalNumElements()) && map.isOneToOne(), what,
          " is not one-to-one: it is replicated, or ranks share indices. Use a map from "
          "Tpetra::createOneToOne, or a communicator of one rank.");
}

/// Compares operators with the one that sets their order.
template <class T>
class OperatorChecks {
  using OperatorPtr = Teuchos::RCP<const typename T::Operator>;

 public:
  OperatorChecks(const OperatorPtr& reference, const char* name) : reference_(name) {
    requireFilled(reference, name);
    order_ = reference->getRangeMap()->getGlobalNumElements();
    requireOneToOne(*reference->getRangeMap(), text("The range map of ", name));
    require(order_ > 0, name, " has no rows.");
    requireSquare(reference, name);
  }

  void requireSquare(const OperatorPtr& given, const char* name) const {
    if (given.is_null()) return;
    requireFilled(given, name);
    const auto rows = given->getRangeMap()->getGlobalNumElements();
    const auto columns = given->getDomainMap()->getGlobalNumElements();
    require(rows == order_ && columns == order_, name, " is ", rows, " by ", columns, ", but ",
            reference_, " has ", order_, " rows. It must be ", order_, " by ", order_, ".");
    requireOneToOne(*given->getRangeMap(), text("The range map of ", name));
    requireOneToOne(*given->getDomainMap(), text("The domain map of ", name));
    // Rows that several ranks have add up, as in an assembly. Copies of all rows are no such thing.
    const auto* matrix = dynamic_cast<const typename T::CrsMatrix*>(given.get());
    if (matrix != nullptr && !matrix->getRowMap()->isDistributed())
      requireOneToOne(*matrix->getRowMap(), text("The row map of ", name));
  }

  void requireRows(const typename T::MultiVector& x, const char* name) const {
    require(x.getGlobalLength() == order_, name, " is ", x.getGlobalLength(), " by ",
            x.getNumVectors(), ", but ", reference_, " is ", order_, " by ", order_, ". ",
            x.getNumVectors() == order_ ? "Its transpose would fit."
                                        : text("It needs as many rows as ", reference_, "."));
  }

 private:
  static void requireFilled(const OperatorPtr& given, const char* name) {
    const auto* matrix = dynamic_cast<const typename T::CrsMatrix*>(given.get());
    require(matrix == nullptr || matrix->isFillComplete(), name,
            " is still being filled. Call fillComplete.");
  }

  const char* reference_;
  Tpetra::global_size_t order_ = 0;
};

}  // namespace RGADI::Details
