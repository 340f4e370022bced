#include <dlfcn.h>
#include <mpi.h>
#include <unistd.h>

#include <Tpetra_Core.hpp>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <iostream>

#include "RGADI_Agreement.hpp"
#include "RGADI_Driver.hpp"
#include "RGADI_FreeMemory.hpp"
#include "RGADI_StopSignals.hpp"

namespace {

using namespace RGADI::Details;

/// Null if the BLAS is another.
template <class Function>
Function* functionOfOpenBlas(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

/// OpenBLAS starts a thread for each core in every rank, and they slow each other down. Its OpenMP
/// build is left alone, since the setting would reach Kokkos's threads too.
void useOneBlasThread(char** argv) {
  const auto threading = functionOfOpenBlas<int()>("openblas_get_parallel");
  const auto setThreads = functionOfOpenBlas<void(int)>("openblas_set_num_threads");
  // What openblas_get_parallel returns for the build with threads of its own.
  constexpr int ownThreads = 1;
  if (threading == nullptr || setThreads == nullptr || threading() != ownThreads ||
      std::getenv("OPENBLAS_NUM_THREADS") != nullptr)
    return;
  setThreads(1);
  if (std::isinf(freeBytesOfProcess())) return;
  // The threads have started before main, and each takes a buffer out of the limited memory. Only
  // a new start is rid of them.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  std::error_code unknown;
  execv(std::filesystem::read_symlink("/proc/self/exe", unknown).c_str(), argv);
}

/// OpenBLAS tries for ever to allocate its buffer. Under ulimit, it must get it while there is
/// room.
void reserveBlasBuffer() {
  // The size on x86-64, where it is largest among the common processors.
  constexpr double bufferBytes = 128 << 20;
  // What MPI and the smallest solve need beside it.
  constexpr double otherBytes = 64 << 20;
  const auto threads = functionOfOpenBlas<int()>("openblas_get_num_threads");
  const double room = freeBytesOfProcess();
  if (threads == nullptr || std::isinf(room)) return;
  if (const double needed = threads() * bufferBytes + otherBytes; room < needed) {
    std::cerr << "rgadi: error: out of memory: OpenBLAS needs more than ulimit -v or ulimit -d "
              << "allows. Raise the limit by at least "
              << std::lround(std::ceil((needed - room) / 1e6)) << " MB"
              << (threads() > 1 ? ", or set OPENBLAS_NUM_THREADS=1." : ".") << std::endl;
    std::_Exit(BadInput);  // A normal exit would wait for the threads of OpenBLAS.
  }
  // OpenBLAS keeps a buffer once it has it.
  const auto allocate = functionOfOpenBlas<void*(int)>("blas_memory_alloc");
  const auto release = functionOfOpenBlas<void(void*)>("blas_memory_free");
  if (allocate != nullptr && release != nullptr) release(allocate(0));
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
  // Without a daemon, all runs would share one session folder, and remove it under each other.
  if (ranks == nullptr) setenv("OMPI_MCA_orte_create_session_dirs", "0", keepUsers);
}

}  // namespace

int main(int argc, char* argv[]) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // A write beyond ulimit -f is to fail like one to a full disk, and not to end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  useOneBlasThread(argv);
  reserveBlasBuffer();
  skipNetworksIfAlone();
  argc = 1;  // Kokkos would answer --help itself.
  // A long dense solve runs on a second thread, which makes no MPI call.
  int threadSupport = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threadSupport);
  StopSignals::limitTheWait();
  int status = 0;
  {
    const Tpetra::ScopeGuard scope(&argc, &argv);
    status = runDriver(arguments, Tpetra::getDefaultComm(), std::cout, std::cerr);
  }
  MPI_Finalize();
  // The results are written, so there is no need to wait for an interrupted LAPACK call.
  if (hasAbandonedWork()) {
    std::cout.flush();
    std::_Exit(status);
  }
  return status;
}
