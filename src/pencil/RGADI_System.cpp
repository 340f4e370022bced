#include "RGADI_System.hpp"

#include <Teuchos_Comm.hpp>

namespace RGADI::Details {

double System::rowsPerRank() const { return static_cast<double>(order()) / comm().getSize(); }

}  // namespace RGADI::Details
