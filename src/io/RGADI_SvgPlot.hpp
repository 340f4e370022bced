#pragma once

#include <string>
#include <vector>

namespace RGADI::Details {

struct Series {
  enum class Style { Line, Dashed, LineWithDots, Dots, Circles, Level };

  std::string label;
  Style style = Style::Line;
  /// A Level is a horizontal line at its one y, and has no x.
  std::vector<double> x, y;
};

/// The y axis is logarithmic. The x axis is too, or else counts in whole numbers.
struct Plot {
  std::string xLabel, yLabel;
  bool logarithmicX = false;
  std::vector<Series> series;
};

/// Leaves out the points that the axes cannot show, and the series that have no others.
std::string svgOf(const Plot& plot);

}  // namespace RGADI::Details
