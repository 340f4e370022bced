#include "RGADI_Partitioner.hpp"

#include "RGADI_config.h"

#ifdef RGADI_HAVE_ZOLTAN2

#include <Zoltan2_PartitioningProblem.hpp>
#include <Zoltan2_XpetraCrsGraphAdapter.hpp>

#include "RGADI_TpetraRows.hpp"

namespace RGADI::Details {
namespace {

/// Zoltan's own always comes with Zoltan2. PT-Scotch 7 calls MPI from threads, and crashes unless
/// the application has allowed that.
#ifdef HAVE_ZOLTAN2_PARMETIS
constexpr const char* partitioner = "parmetis";
#else
constexpr const char* partitioner = "phg";
#endif
/// A part may be this much too large, which costs less than the surface that it saves.
constexpr double partImbalance = 1.05;

std::vector<int> partOfEachRow(const Comm& comm, const PencilRows& rows) {
  using T = Types<double>;
  using Adapter = Zoltan2::XpetraCrsGraphAdapter<T::CrsMatrix::crs_graph_type>;
  const auto map = contiguousMap<T>(Teuchos::rcpFromRef(comm), rows.rows());
  const auto pattern = tpetraMatrix<T>(map, map, rows.rowStart, rows.column,
                                       std::vector<double>(rows.column.size(), 1));
  Adapter adapter(pattern->getCrsGraph());
  Teuchos::ParameterList list;
  list.set("algorithm", partitioner).set("partitioning_approach", "partition");
  list.set("imbalance_tolerance", partImbalance).set("debug_level", "no_status");
  list.sublist("zoltan_parameters").set("DEBUG_LEVEL", "0");
  Zoltan2::PartitioningProblem<Adapter> problem(&adapter, &list, map->getComm());
  problem.solve();
  const auto* parts = problem.getSolution().getPartListView();
  return {parts, parts + rows.rows()};
}

}  // namespace

Numbering partitionedNumbering(const Comm& comm, const PencilRows& rows) {
  const std::vector<int> parts = partOfEachRow(comm, rows);
  std::vector<int> leaving(rows.rows()), ranks = parts;
  std::iota(leaving.begin(), leaving.end(), 0);
  std::stable_sort(leaving.begin(), leaving.end(),
                   [&](int i, int j) { return parts[i] < parts[j]; });
  std::sort(ranks.begin(), ranks.end());
  const Exchange exchange(comm, ranks);
  Numbering numbering{std::vector<long long>(rows.rows()),
                      RowOwners(comm, static_cast<long long>(exchange.received()))};
  std::vector<long long> given(exchange.received()), returned(rows.rows());
  std::iota(given.begin(), given.end(), numbering.owners.first(rankOf(comm)));
  exchange.backward(given.data(), returned.data());
  for (int k = 0; k < rows.rows(); ++k) numbering.newRow[leaving[k]] = returned[k];
  return numbering;
}

}  // namespace RGADI::Details

#endif
