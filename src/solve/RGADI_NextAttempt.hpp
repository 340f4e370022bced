#pragma once

#include "RGADI_Assessment.hpp"

namespace RGADI::Details {

// These are the only functions that retry. Each gives nothing if the last attempt was good enough,
// or if no remedy is left.
std::optional<Request> nextAttempt(const Assessment& assessment, Request last);
std::optional<Request> nextAttempt(const ReductionAssessment& assessment, const Request& last);

}  // namespace RGADI::Details
