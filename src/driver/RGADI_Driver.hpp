#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_RCP.hpp>
#include <ostream>
#include <string>
#include <vector>

namespace RGADI::Details {

enum ExitStatus { Success = 0, NotConverged = 1, BadInput = 2 };

/// The rgadi program, given the arguments after its name. Only rank 0 prints. Collective.
///
/// An exception other than InputError may have reached only some ranks. On more than one, it is
/// printed and ends the MPI job.
ExitStatus runDriver(const std::vector<std::string>& arguments,
                     const Teuchos::RCP<const Teuchos::Comm<int>>& comm, std::ostream& out,
                     std::ostream& err);

}  // namespace RGADI::Details
