#include "report/plot/front_svg.hpp"

#include <algorithm>
#include <cmath>

#include "error/metric_table.hpp"
#include "report/plot/curves.hpp"
#include "report/plot/svg_plot.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

Series& series_for(Plot& plot, const FrontCurve& curve) {
  const auto found = std::ranges::find(plot.series, curve.label, &Series::label);
  return found != plot.series.end() && !curve.style.joined
             ? *found
             : plot.series.emplace_back(Series{curve.label, curve.style, {}});
}

Plot error_plot(const Results& results, const Panel& panel) {
  const std::vector<FrontResult>& fronts = results.fronts;
  Plot plot{
      plot_title_of(results, panel), std::string(row_of(panel.metric).title), Plot::Scale::log_error, {}};
  const std::vector<FrontCurve> curves = curves_of(results, panel);
  for (std::size_t place = 0; place < curves.size(); ++place) {
    if (!curves[place].shown) continue;
    Series& series = series_for(plot, curves[place]);
    for (const Tradeoff& point : fronts[panel.fronts[place]].tradeoffs())
      series.points.emplace_back(point.energy_fj, point.error);
  }
  return plot;
}

Plot snr_plot(const Results& results, const Panel& panel) {
  Plot plot{panel.title + ", held-back operands", "SNR (dB)", Plot::Scale::decibels, {}};
  const std::vector<FrontCurve> curves = curves_of(results, panel);
  for (std::size_t place = 0; place < curves.size(); ++place) {
    const FrontResult& front = results.fronts[panel.fronts[place]];
    if (!curves[place].shown || !front.points[0].figures.validation) continue;
    Series& series = series_for(plot, curves[place]);
    // Every design is shown, so that one which does worse here than on the rows it was tuned for makes a dip.
    for (const PointResult& point : front.points) {
      const Validation& validation = point.figures.validation.value();
      if (!std::isfinite(validation.snr_db.value()) && validation.error.mse > 0) continue;  // No signal.
      series.points.emplace_back(validation.energy_fj.value(), *validation.snr_db);
    }
    std::ranges::sort(series.points);
  }
  return plot;
}

}  // namespace

std::string front_svg(const Results& results) {
  std::vector<Plot> plots;
  for (const Panel& panel : panels_of(results)) plots.push_back(error_plot(results, panel));
  return svg_document(plots);
}

std::string validation_svg(const Results& results) {
  std::vector<Plot> plots;
  for (const Panel& panel : panels_of(results)) {
    if (Plot plot = snr_plot(results, panel); !plot.series.empty()) plots.push_back(std::move(plot));
  }
  return plots.empty() ? "" : svg_document(plots);
}

}  // namespace voltadd
