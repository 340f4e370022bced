#pragma once

#include "RGADI_ReducedSystem.hpp"
#include "RGADI_SvgPlot.hpp"

namespace RGADI::Details {

Plot convergencePlot(const Report& report, double tolerance);
/// One curve for each Gramian.
Plot convergencePlot(const ReducedSystem& reduced, double tolerance);
Plot hankelPlot(const ReducedSystem& reduced);
Plot frequencyPlot(const FrequencyResponse& response, const ReducedSystem& reduced);

}  // namespace RGADI::Details
