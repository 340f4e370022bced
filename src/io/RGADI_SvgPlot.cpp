#include "RGADI_SvgPlot.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "RGADI_Error.hpp"
#include "RGADI_Escaping.hpp"
#include "RGADI_Text.hpp"

namespace RGADI::Details {
namespace {

using Style = Series::Style;

constexpr double width = 560, height = 390;
constexpr double left = 76, right = width - 22, top = 40, bottom = height - 56;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
constexpr std::array<const char*, 4> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

struct Point {
  double x, y;
};

std::string pixels(double value) { return exactText(std::round(100 * value) / 100); }

/// In axis units: a logarithmic axis counts in exponents.
class Axis {
 public:
  Axis(const std::vector<double>& values, bool logarithmic, double fromPixel, double toPixel)
      : logarithmic_(logarithmic), fromPixel_(fromPixel), toPixel_(toPixel) {
    if (!values.empty()) {
      const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
      low_ = logarithmic ? std::floor(*lowest) : 0;
      high_ = std::max(std::ceil(*highest), low_ + 1);
    }
    constexpr double mostSteps = 10;
    for (int i = 0; (high_ - low_) / step_ > mostSteps; ++i) step_ *= i % 3 == 1 ? 2.5 : 2;
    if (!logarithmic) high_ = step_ * std::ceil(high_ / step_);
  }

  double pixel(double value) const {
    return fromPixel_ + (value - low_) / (high_ - low_) * (toPixel_ - fromPixel_);
  }

  std::vector<double> ticks() const { return multiplesOf(step_); }

  std::vector<double> minorTicks() const {
    if (!logarithmic_ || step_ > 5) return {};
    if (step_ > 1) return multiplesOf(1);
    std::vector<double> result;
    for (const double decade : ticks()) {
      for (int k = 2; k < 10 && decade < high_; ++k) result.push_back(decade + std::log10(k));
    }
    return result;
  }

  std::string label(double tick) const {
    std::string digits = std::to_string(std::llround(std::abs(tick)));
    if (!logarithmic_) return digits;
    return text(R"(10<tspan dy="-6" font-size="10">)", tick < 0 ? "\u2212" : "", digits,
                "</tspan>");
  }

 private:
  std::vector<double> multiplesOf(double step) const {
    std::vector<double> result;
    for (auto i = std::llround(std::ceil(low_ / step)); static_cast<double>(i) * step <= high_;
         ++i) {
      result.push_back(static_cast<double>(i) * step);
    }
    return result;
  }

  bool logarithmic_;
  double fromPixel_, toPixel_;
  double low_ = 0, high_ = 1, step_ = 1;
};

std::vector<Point> visiblePoints(const Series& series, bool logarithmicX) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < series.y.size(); ++i) {
    const double x = series.style == Style::Level ? 1 : series.x[i];
    const Point point{logarithmicX ? std::log10(x) : x, std::log10(series.y[i])};
    if (std::isfinite(point.x) && std::isfinite(point.y)) points.push_back(point);
  }
  return points;
}

std::string line(const std::vector<Point>& points, const std::string& attributes) {
  std::string svg = R"(<polyline fill="none" points=")";
  for (const Point& point : points) svg += pixels(point.x) + "," + pixels(point.y) + " ";
  return svg + "\" " + attributes + "/>\n";
}

std::string label(Point at, const char* anchor, const std::string& content) {
  return text("<text x=\"", pixels(at.x), "\" y=\"", pixels(at.y), "\" text-anchor=\"", anchor,
              "\">", content, "</text>\n");
}

/// The line goes through `path`, and the markers onto `marks`.
std::string curve(Style style, const std::string& colour, const std::vector<Point>& path,
                  const std::vector<Point>& marks) {
  const std::string stroke = "stroke=\"" + colour + "\" ";
  const std::string thick = stroke + R"(stroke-width="1.8" stroke-linejoin="round")";
  if (style == Style::Level) return line(path, stroke + R"(stroke-dasharray="2 3")");
  if (style == Style::Dashed) return line(path, thick + R"( stroke-dasharray="6 4")");
  std::string svg = style == Style::Line || style == Style::LineWithDots ? line(path, thick) : "";
  if (style == Style::Line) return svg;
  for (const Point& mark : marks) {
    svg += text("<circle cx=\"", pixels(mark.x), "\" cy=\"", pixels(mark.y), R"(" r="2.3" )",
                stroke, "fill=\"", style == Style::Circles ? "none" : colour, "\"/>\n");
  }
  return svg;
}

std::string frame(const Plot& plot, const Axis& xAxis, const Axis& yAxis) {
  const std::string grid = R"(stroke="#e2e2e2")", black = R"(stroke="black")";
  std::string svg;
  const auto mark = [&](Point from, Point to) { svg += line({from, to}, black); };
  for (const double tick : xAxis.ticks()) {
    const double x = xAxis.pixel(tick);
    svg +=
        line({{x, top}, {x, bottom}}, grid) + label({x, bottom + 23}, "middle", xAxis.label(tick));
    mark({x, bottom}, {x, bottom + 5});
  }
  for (const double tick : yAxis.ticks()) {
    const double y = yAxis.pixel(tick);
    svg += line({{left, y}, {right, y}}, grid) + label({left - 9, y + 5}, "end", yAxis.label(tick));
    mark({left - 5, y}, {left, y});
  }
  for (const double tick : xAxis.minorTicks()) {
    mark({xAxis.pixel(tick), bottom}, {xAxis.pixel(tick), bottom + 2.5});
  }
  for (const double tick : yAxis.minorTicks()) {
    mark({left - 2.5, yAxis.pixel(tick)}, {left, yAxis.pixel(tick)});
  }
  svg += line({{left, top}, {right, top}, {right, bottom}, {left, bottom}, {left, top}}, black);
  svg += label({(left + right) / 2, height - 10}, "middle", xmlText(plot.xLabel));
  return svg + "<g transform=\"rotate(-90)\">" +
         label({-(top + bottom) / 2, 20}, "middle", xmlText(plot.yLabel)) + "</g>\n";
}

}  // namespace

std::string svgOf(const Plot& plot) {
  std::vector<double> xs, ys;
  for (const Series& series : plot.series) {
    for (const Point& point : visiblePoints(series, plot.logarithmicX)) {
      if (series.style != Style::Level) xs.push_back(point.x);
      ys.push_back(point.y);
    }
  }
  constexpr double inset = 8;  // Keeps a level such as 1e-10 off the frame.
  const Axis xAxis(xs, plot.logarithmicX, left, right);
  const Axis yAxis(ys, true, bottom - inset, top + inset);
  std::string svg =
      text(R"(<svg xmlns="http://www.w3.org/2000/svg" width=")", width, "\" height=\"", height,
           "\" viewBox=\"0 0 ", width, " ", height,
           R"(" font-family="Helvetica, Arial, sans-serif" font-size="14">)", "\n",
           R"(<rect width="100%" height="100%" fill="white"/>)", "\n", frame(plot, xAxis, yAxis));

  // The legend stands above the frame, where it hides no data.
  constexpr double legendY = 20, sampleLength = 24, letterWidth = 7.2;
  double legendX = left;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    std::vector<Point> points = visiblePoints(series, plot.logarithmicX);
    if (points.empty()) continue;
    for (Point& point : points) point = {xAxis.pixel(point.x), yAxis.pixel(point.y)};
    const bool level = series.style == Style::Level;
    if (level) points = {{left, points[0].y}, {right, points[0].y}};
    const std::string colour = level ? "black" : colours[i % colours.size()];
    svg += curve(points.size() == 1 && series.style != Style::Circles ? Style::Dots : series.style,
                 colour, points, points);
    svg += curve(series.style, colour, {{legendX, legendY}, {legendX + sampleLength, legendY}},
                 {{legendX + sampleLength / 2, legendY}});
    svg += label({legendX + sampleLength + 6, legendY + 5}, "start", xmlText(series.label));
    legendX += sampleLength + 28 + letterWidth * static_cast<double>(series.label.size());
  }
  return svg + "</svg>\n";
}

}  // namespace RGADI::Details
