#pragma once

#include "RGADI_KrylovPlan.hpp"

// Each is instantiated in a source file of its own, so that no other sees that library's headers.
namespace RGADI::Details {

template <class T>
std::unique_ptr<Backend> makeDirectBackend(const System& system,
                                           const Teuchos::RCP<const typename T::CrsMatrix>& A,
                                           const ShiftedOptions& options, const std::string& name,
                                           const BackendCosts& costs);
template <class T>
std::unique_ptr<Backend> makeBelosBackend(const System& system, const ShiftedOptions& options,
                                          bool strong);
/// It works in double precision on the host, whatever the system's types.
std::unique_ptr<Backend> makeMultigridBackend(const System& system, const ShiftedOptions& options,
                                              const KrylovPlanner& planner);

template <class T>
std::unique_ptr<Backend> makeStratimikosBackend(const System& system,
                                                const ShiftedOptions& options);

}  // namespace RGADI::Details
