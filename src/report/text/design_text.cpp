#include "error/metric_table.hpp"
#include "report/caveats.hpp"
#include "report/digits.hpp"
#include "report/text/text.hpp"
#include "report/text/text_table.hpp"

namespace voltadd {
namespace {

std::string case_text(const WorstCase& worst) {
  return fmt::format("{} + {} errs by {}", worst.a, worst.b, worst.error);
}

std::string worst_row_text(const DatapathFigures& figures) {
  return fmt::format(
      "Worst case: {} errs by {} {}. {}\n", figures.worst.output, figures.worst.error,
      figures.worst.inputs.empty() ? fmt::format("in row {}", figures.worst.row)
                                   : "for " + figures.worst.inputs,
      figures.wce_bound ? fmt::format("On any input it errs by at most {}.", short_number(*figures.wce_bound))
      : figures.silence ? "With feedback, there is no bound for other inputs."
                        : "No bound is known for other inputs.");
}

std::string energy_text(const Figures& figures, std::string_view unit) {
  const Energy& energy = figures.energy.value();
  std::vector<std::string> parts;
  for (const EnergyPart& part : energy_parts) {
    if (energy.*part.field > 0)
      parts.push_back(fmt::format("{} {:.4g}", replace_all(part.name, "_", " "), energy.*part.field));
  }
  return fmt::format("Energy: {} fJ per {}{}\n",
                     figures.sampled_energy ? energy_digits(figures) : short_number(energy.total_fj()), unit,
                     parts.size() > 1 ? fmt::format(" ({})", fmt::join(parts, ", ")) : "");
}

std::string error_table(const Figures& figures, double margin) {
  TableRows rows{{""}};
  for (const MetricRow& row : metric_table()) rows.push_back({std::string(row.name)});
  const auto add_column = [&](const std::string& title, const ErrorMetrics& error) {
    rows[0].push_back(title);
    for (std::size_t i = 1; i < rows.size(); ++i)
      rows[i].push_back(metric_table()[i - 1].metric == Metric::wce
                            ? wce_digits(error)
                            : short_number(error.*metric_table()[i - 1].field));
  };
  add_column(figures.dies ? "over dies"
             : margin > 0 ? fmt::format("within {:.3g}% margin", 100 * margin)
                          : "error",
             figures.error);
  if (figures.nominal_error) add_column("nominal", *figures.nominal_error);
  if (figures.validation) add_column("held back", figures.validation->error);
  return text_table(rows);
}

/// With the model's error beside it, unless `model` is null.
std::string sampled_table(const SampledMetrics& sampled, const ErrorMetrics* model,
                          const std::string& title = "") {
  TableRows rows{{"", "sampled", "95% interval", title}};
  const auto exact = [&](double ErrorMetrics::*field) {
    return model == nullptr ? "" : short_number(model->*field);
  };
  for (const SampledField& field : sampled_fields) {
    const Estimate& estimate = sampled.*field.estimate;
    rows.push_back({std::string(field.name), known_digits(estimate),
                    interval_text(estimate.low, estimate.high), exact(field.exact)});
  }
  rows.push_back({"wce", short_number(sampled.wce), "(largest seen)", exact(&ErrorMetrics::wce)});
  return text_table(rows);
}

std::string dies_table(const SampledDies& dies) {
  TableRows rows{{"", "mean", "95% interval", "99th percentile"}};
  for (std::size_t i = 0; i < all_metric_names.size(); ++i) {
    const SampledDies::Spread& spread = dies.metrics[i];
    rows.push_back({std::string(all_metric_names[i]), known_digits(spread.mean),
                    interval_text(spread.mean.low, spread.mean.high), short_number(spread.p99)});
  }
  return fmt::format(
      "\nOf {} sampled dies, {:.1f}% meet timing on every path. The wce above holds on {:g}% of them.\n{}",
      dies.count, 100 * dies.closed_share.value, 100 * dies.yield, text_table(rows));
}

std::string variation_table(const VariationReport& report) {
  TableRows rows{{"", "median", "95th", "99th", "dies within the reported error"}};
  for (std::size_t i = 0; i < all_metric_names.size(); ++i) {
    const DieSpread& spread = report.spreads[i];
    rows.push_back({std::string(all_metric_names[i]), short_number(spread.median), short_number(spread.p95),
                    short_number(spread.p99),
                    fmt::format("{:.1f}% ({:.1f} to {:.1f})", 100 * spread.share_within,
                                100 * spread.share_low, 100 * spread.share_high)});
  }
  return fmt::format("\nAcross {} sampled dies with {:.3g}% delay variation in each cell (seed {}):\n{}",
                     report.variation.dies.value_or(0), 100 * report.variation.delay, report.variation.seed,
                     text_table(rows));
}

}  // namespace

std::string to_text(const DesignReport& report, int top) {
  const Figures& figures = report.figures;
  std::string text = report.netlist && !report.netlist->notes.empty()
                         ? fmt::format("{}\n", fmt::join(report.netlist->notes, "\n"))
                         : "";
  const std::string_view unit = figures.datapath ? "clock" : "addition";
  text += fmt::format("Inputs: {}\n", report.inputs_description);
  if (report.netlist && report.netlist->critical_path_ps)
    text +=
        fmt::format("Cells: {}, at {} V; the longest path takes {:.6g} ps\n", report.netlist->voltages.size(),
                    supplies_text(report.netlist->voltages), *report.netlist->critical_path_ps);
  if (figures.energy) text += energy_text(figures, unit);
  if (const auto& sampled = figures.sampled_energy)
    text += fmt::format("  from the toggles of {} sampled {}s; 95% interval {}\n", sampled->additions, unit,
                        interval_text(sampled->total_fj.low, sampled->total_fj.high));
  if (figures.power_uw && figures.delay_ps)
    text += fmt::format("Power: {} uW. Delay: {:.6g} ps.{}\n", power_digits(figures), *figures.delay_ps,
                        figures.area_um2 ? fmt::format(" Area: {:.5g} um2.", *figures.area_um2) : "");
  if (figures.energy)
    text += figures.flip_flops ? fmt::format("That includes {}.\n", counted(*figures.flip_flops, "flip-flop"))
                               : fmt::format("{}\n", registers_caveat);
  if (const std::string clock = describe_clocking_energy(figures); !clock.empty()) text += clock + "\n";
  if (figures.energy && report.real_technology && !report.on_chip) text += fmt::format("{}\n", chip_caveat);
  text += error_table(figures, figures.datapath ? 0 : report.timing_margin.value_or(0));
  const WorstCase& worst = figures.error.worst_case;
  text +=
      figures.datapath ? worst_row_text(*figures.datapath)
      : figures.wce_seen
          ? fmt::format(
                "wce is a bound: late paths could make {} + {} err by {}. The largest error seen is {}.\n",
                worst.a, worst.b, worst.error, short_number(*figures.wce_seen))
          : fmt::format("Worst case: {}\n", case_text(worst));
  if (figures.wcre || figures.wcre_seen)
    text += fmt::format("Worst relative error{}: {}\n", figures.wcre ? "" : " seen",
                        short_number(figures.wcre ? *figures.wcre : *figures.wcre_seen));
  if (figures.all_operands)
    text += fmt::format("Worst case over all operands: {}\n", case_text(figures.all_operands->worst_case));
  if (const auto caveat = trace_caveat(figures)) text += *caveat + "\n";
  if (figures.snr_db) text += fmt::format("SNR (dB): {}\n", snr_text(*figures.snr_db, figures.error.mse));
  if (figures.datapath && !figures.datapath->outputs.empty())
    text += fmt::format("SNR by output: {}\n", output_snrs_text(figures.datapath->outputs));
  for (const std::string& sentence :
       figures.datapath ? describe_other_signals(*figures.datapath) : std::vector<std::string>())
    text += sentence + "\n";
  if (figures.validation && figures.validation->snr_db)
    text += fmt::format("SNR on held-back rows (dB): {}\n",
                        snr_text(*figures.validation->snr_db, figures.validation->error.mse));
  if (report.netlist && figures.timing_closed == false)
    text += "It misses the clock. These errors are those of its logic, and hold only on a slower one.\n";
  else if (figures.timing_closed && !figures.dies && !figures.datapath)
    text += describe_timing(*figures.timing_closed, report.clocking) + "\n";
  if (const auto caveat = reset_caveat(report.clocking, report.real_technology)) text += *caveat + "\n";
  if (figures.sampling)
    text +=
        fmt::format("\n{} sampled:\n{}",
                    figures.wce_seen ? "What late paths do is"
                    : report.netlist && !figures.snr_db
                        ? "It is too large to count exactly, so wce is the largest seen, and the operands are"
                        : "The operands are",
                    sampled_table(*figures.sampling, nullptr));
  if (figures.dies) text += dies_table(*figures.dies);
  if (report.variation) text += variation_table(*report.variation);
  if (top > 0 && figures.histogram)
    text += histogram_text(*figures.histogram, figures.error.er, figures.sampling.has_value());
  return figures.datapath ? text + "\nThe error is the exact output minus the design's, over all outputs.\n"
                          : text.append(metrics_key());
}

std::string to_text(const SimulationReport& report) {
  return fmt::format("Simulated {} {} {}, with the delays as modelled:\n{}", report.simulated.additions,
                     report.from_trace ? "rows" : "random additions",
                     report.back_to_back ? "back to back" : "from reset",
                     sampled_table(report.simulated, &report.model,
                                   report.clocking == Clocking::reset ? "model, from reset"
                                   : report.model_sampling            ? "model (sampled)"
                                                                      : "model"));
}

}  // namespace voltadd
