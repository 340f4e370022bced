#include <dlfcn.h>

#include <Tpetra_Core.hpp>
#include <cstdlib>
#include <iostream>

#include "RGADI_Agreement.hpp"
#include "RGADI_Driver.hpp"

namespace {

/// OpenBLAS starts a thread for each core in every rank, and they slow each other down. Its OpenMP
/// build is left alone, since the setting would reach Kokkos's threads too.
void useOneBlasThread() {
  const auto threading = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_parallel"));
  const auto setThreads =
      reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (threading == nullptr || setThreads == nullptr) return;
  constexpr int ownThreads = 1;
  if (std::getenv("OPENBLAS_NUM_THREADS") == nullptr && threading() == ownThreads) setThreads(1);
}

/// Open MPI takes 0.3 s to start a daemon and to look for networks, which a lone process never
/// uses.
void skipNetworksIfAlone() {
  const char* const ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const bool launched = std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
                        std::getenv("SLURM_PROCID") != nullptr;
  if (ranks != nullptr ? std::string(ranks) != "1" : launched) return;
  constexpr int keepUsers = 0;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", keepUsers);
  setenv("OMPI_MCA_pml", "ob1", keepUsers);
  setenv("OMPI_MCA_btl", "self", keepUsers);
}

}  // namespace

int main(int argc, char* argv[]) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  useOneBlasThread();
  skipNetworksIfAlone();
  argc = 1;  // Kokkos would answer --help itself.
  int status = 0;
  {
    const Tpetra::ScopeGuard scope(&argc, &argv);
    status = RGADI::Details::runDriver(arguments, Tpetra::getDefaultComm(), std::cout, std::cerr);
  }
  // The results are written, so there is no need to wait for an interrupted LAPACK call.
  if (RGADI::Details::hasAbandonedWork() && std::cout.flush()) std::_Exit(status);
  return status;
}
