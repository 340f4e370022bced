#pragma once

#include "RGADI_System.hpp"

// Each is instantiated in a source file of its own, so that no other sees that library's headers.
namespace RGADI::Details {

template <class T>
std::unique_ptr<Backend> makeAmesos2Backend(const System& system, const ShiftedOptions& options,
                                            bool mumps, const BackendCosts& costs);
template <class T>
std::unique_ptr<Backend> makeBelosBackend(const System& system, const ShiftedOptions& options,
                                          bool strong);
template <class T>
std::unique_ptr<Backend> makeStratimikosBackend(const System& system,
                                                const ShiftedOptions& options);

}  // namespace RGADI::Details
