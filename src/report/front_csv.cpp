#include "report/front_csv.hpp"

#include <algorithm>
#include <cmath>

#include "error/metric_table.hpp"
#include "report/digits.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// mred comes last in the table, and is among the optional columns.
std::span<const MetricRow> usual_metrics() { return metric_table().first(metric_table().size() - 1); }

using CsvCells = std::vector<std::pair<std::string_view, std::optional<double>>>;

/// The columns that appear only if some front has them.
CsvCells optional_cells(const PointResult& point, const JobRecord& job) {
  const Metric metric = job.metric;
  const Figures& figures = point.figures;
  const Validation held = figures.validation.value_or(Validation{});
  const auto only = [](bool known, double value) { return known ? std::optional(value) : std::nullopt; };
  const bool validated = figures.validation.has_value();
  const Estimate energy_fj = figures.sampled_energy.value_or(SampledEnergy{}).total_fj;
  const SampledDies dies = figures.dies.value_or(SampledDies{});
  const SampledDies::Spread& over_dies = dies.metrics[static_cast<std::size_t>(metric)];
  const std::optional<Estimate> error = estimate_of(figures, metric);
  const OtherSignals other =
      figures.datapath ? figures.datapath->other_signals.value_or(OtherSignals{}) : OtherSignals{};
  const std::optional<RestingError> rest = figures.datapath ? figures.datapath->silence : std::nullopt;
  return {{"energy_gap", only(point.bound.has_value(), point.bound.value_or(EnergyBound{}).gap)},
          {"snr_db", figures.snr_db},
          {"validation_energy_fj", held.energy_fj},
          {"validation_mae", only(validated, held.error.mae)},
          {"validation_mse", only(validated, held.error.mse)},
          {"validation_wce", only(validated, held.error.wce)},
          {"validation_er", only(validated, held.error.er)},
          {"validation_snr_db", held.snr_db},
          {"all_operands_wce",
           only(figures.all_operands.has_value(), figures.all_operands.value_or(WorstOverAll{}).wce)},
          {"energy_low_fj", only(figures.sampled_energy.has_value(), energy_fj.low)},
          {"energy_high_fj", only(figures.sampled_energy.has_value(), energy_fj.high)},
          {"error_low", only(error.has_value(), error.value_or(Estimate{}).low)},
          {"error_high", only(error.has_value(), error.value_or(Estimate{}).high)},
          {"wce_seen", figures.wce_seen},
          {"error_p99", only(figures.dies.has_value(), over_dies.p99)},
          {"closed_share", only(figures.dies.has_value(), dies.closed_share.value)},
          {"mred", only(!std::isnan(figures.error.mred), figures.error.mred)},
          {"wcre", figures.wcre},
          {"wce_bound", figures.datapath ? figures.datapath->wce_bound : std::nullopt},
          {"flip_flops", only(figures.flip_flops.has_value(), figures.flip_flops.value_or(0))},
          {"relies_on_trace", only(figures.relies_on_trace(), 1)},
          {"clock_energy_fj", figures.clock_energy_fj},
          {"clock_gates", only(figures.clock_gates > 0, figures.clock_gates.value_or(0))},
          {"energy_per_sample_fj", only(figures.datapath && figures.datapath->samples_per_clock != 1,
                                        figures.energy_per_sample_fj())},
          {"white_noise_snr_db", other.white_noise_db},
          {"down_20_db_snr_db", other.down_20_db},
          {"down_40_db_snr_db", other.down_40_db},
          {"silence_rms_error", only(rest.has_value(), rest.value_or(RestingError{}).rms)},
          {"latency", only(job.latency && figures.latency, figures.latency.value_or(0))}};
}

}  // namespace

std::string csv_text(const std::string& given) {
  std::string text = one_line(given);
  // A spreadsheet would run these as formulas.
  if (!trimmed(text).empty() && std::string_view("=+-@").find(trimmed(text)[0]) != std::string_view::npos)
    text.insert(0, 1, '\'');
  return text.find_first_of(",\";") == std::string::npos
             ? text
             : fmt::format("\"{}\"", replace_all(text, "\"", "\"\""));
}

std::string front_csv(const Results& results) {
  std::string text =
      "label,topology,width,technology,clock_period_ps,metric,strategy,point,selected,partial,energy_fj,"
      "error";
  for (const MetricRow& row : usual_metrics()) text += fmt::format(",{}", row.name);
  std::vector<std::size_t> columns;
  const CsvCells names = optional_cells({}, {});
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto has = [&](const FrontResult& front) {
      return std::ranges::any_of(front.points, [&](const PointResult& point) {
        return optional_cells(point, front.job)[i].second.has_value();
      });
    };
    if (std::ranges::none_of(results.fronts, has)) continue;
    columns.push_back(i);
    text += fmt::format(",{}", names[i].first);
  }
  text += ",clocking,timing_closed,delay_ps,power_uw,area_um2\n";

  for (const FrontResult& front : results.fronts) {
    const JobRecord& job = front.job;
    const std::string start = fmt::format("{},{},{},{},{},{},{}", csv_text(job.label), job.block.topology,
                                          job.block.width, csv_text(job.technology.name), job.clock_period_ps,
                                          name_of(job.metric), name_of(front.strategy));
    for (std::size_t index = 0; index < front.points.size(); ++index) {
      const Figures& figures = front.points[index].figures;
      text += fmt::format("{},{},{},{},{},{}", start, index, front.selected == index, front.partial,
                          figures.energy_fj(), figures.error[job.metric]);
      for (const MetricRow& row : usual_metrics()) text += fmt::format(",{}", figures.error.*row.field);
      const CsvCells cells = optional_cells(front.points[index], job);
      for (const std::size_t i : columns)
        text += cells[i].second > -INFINITY ? fmt::format(",{}", *cells[i].second) : ",";
      text += fmt::format(",{},{}", clocking_names[static_cast<std::size_t>(job.clocking)],
                          figures.timing_closed ? fmt::format("{}", *figures.timing_closed) : "");
      for (const std::optional<double>& value : {figures.delay_ps, figures.power_uw, figures.area_um2})
        text += value ? fmt::format(",{}", *value) : ",";
      text += "\n";
    }
  }
  return text;
}

}  // namespace voltadd
