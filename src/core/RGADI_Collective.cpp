#include "RGADI_Collective.hpp"

#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <fstream>
#include <vector>

#include "RGADI_Error.hpp"

namespace RGADI::Details {
namespace {

template <class T>
T reduce(const Comm& comm, Teuchos::EReductionType operation, T value) {
  if (comm.getSize() == 1) return value;
  T result{};
  Teuchos::reduceAll(comm, operation, 1, &value, &result);
  return result;
}

double availableBytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream meminfo("/proc/meminfo");
  for (std::string word; meminfo >> word;) {
    double kibibytes = 0;
    if (word == "MemAvailable:" && meminfo >> kibibytes) bytes = 1024 * kibibytes;
  }
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    double limit = 0;
    if (std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
  return bytes;
}

int ranksOnThisNode(const Comm& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  if (mpi == nullptr || comm.getSize() == 1) return 1;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(*mpi->getRawMpiComm(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 1;
  MPI_Comm_size(node, &ranks);
  MPI_Comm_free(&node);
  return ranks;
}

}  // namespace

void failTogether(const Comm& comm, const std::function<void()>& localWork) {
  std::string message;
  int failedRank = comm.getSize();
  try {
    localWork();
  } catch (const std::exception& error) {
    message = error.what();
    failedRank = comm.getRank();
  }
  failedRank = reduce(comm, Teuchos::REDUCE_MIN, failedRank);
  if (failedRank < comm.getSize()) throw InputError(broadcastText(comm, failedRank, message));
}

double sumOverRanks(const Comm& comm, double value) {
  return reduce(comm, Teuchos::REDUCE_SUM, value);
}

double maxOverRanks(const Comm& comm, double value) {
  return reduce(comm, Teuchos::REDUCE_MAX, value);
}

double minOverRanks(const Comm& comm, double value) {
  return reduce(comm, Teuchos::REDUCE_MIN, value);
}

bool onAnyRank(const Comm& comm, bool value) {
  return reduce(comm, Teuchos::REDUCE_MAX, value ? 1 : 0) != 0;
}

void sumInPlace(const Comm& comm, double* values, std::size_t count) {
  if (comm.getSize() == 1 || count == 0) return;
  const std::vector<double> local(values, values + count);
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, static_cast<int>(count), local.data(), values);
}

std::string broadcastText(const Comm& comm, int root, std::string message) {
  int length = static_cast<int>(message.size());
  Teuchos::broadcast(comm, root, 1, &length);
  message.resize(length);
  if (length > 0) Teuchos::broadcast(comm, root, length, message.data());
  return message;
}

void reduceInTree(
    const Comm& comm, std::vector<double>& values,
    const std::function<void(std::vector<double>& into, std::vector<double>& other)>& fold) {
  const int rank = comm.getRank(), count = static_cast<int>(values.size());
  if (comm.getSize() == 1 || count == 0) return;
  std::vector<double> other(count);
  for (int distance = 1; distance < comm.getSize(); distance *= 2) {
    if (rank % (2 * distance) != 0) {
      Teuchos::send(comm, count, values.data(), rank - distance);
      break;
    }
    if (rank + distance >= comm.getSize()) continue;
    Teuchos::receive(comm, rank + distance, count, other.data());
    fold(values, other);
  }
  Teuchos::broadcast(comm, 0, count, values.data());
}

double memoryPerRank(const Comm& comm) {
  return minOverRanks(comm, availableBytes() / ranksOnThisNode(comm));
}

}  // namespace RGADI::Details
