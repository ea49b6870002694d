#include "error/metric_table.hpp"

#include "report/json/links.hpp"

namespace voltadd {

void link_format(Fields& fields) {
  if (fields.reading() && !fields.has("format"))
    reject("missing key 'format'; this is not a file that voltadd wrote");
  double format = file_format;
  fields.custom(
      "format", [] { return file_format; }, [&](const Json& json) { decode(json, format); });
  if (format > file_format) reject("this file needs a newer voltadd; this one reads format {}", file_format);
}

void link(Fields& fields, ErrorMetrics& error) {
  for (const MetricRow& row : metric_table()) {
    if (row.metric != Metric::mred) fields(row.name.data(), error.*row.field);
  }
  std::optional<double> mred = std::isnan(error.mred) ? std::nullopt : std::optional(error.mred);
  fields.when(true, "mred", mred);
  if (fields.reading()) error.mred = mred.value_or(NAN);
}

void link(Fields& fields, ErrorHistogram& histogram) {
  fields("positive", histogram.positive);
  fields("negative", histogram.negative);
  if (histogram.positive.size() != histogram.negative.size()) reject("expected two lists of one length");
}

void link(Fields& fields, WorstCase& worst_case) {
  fields("a", worst_case.a);
  fields("b", worst_case.b);
  fields("error", worst_case.error);
}

void link(Fields& fields, Estimate& estimate) {
  fields("value", estimate.value);
  std::vector<double> ends;
  fields.custom(
      "ci95",
      [&] {
        return Json{estimate.low, estimate.high};
      },
      [&](const Json& json) {
        decode(json, ends);
        if (ends.size() != 2) reject("expected two numbers");
        estimate.low = json[0].is_null() ? -INFINITY : ends[0];
        estimate.high = ends[1];
      });
}

void link(Fields& fields, SampledMetrics& metrics) {
  fields.derived("sampled", true);
  fields("additions", metrics.additions);
  for (const SampledField& field : sampled_fields)
    fields.when(!std::isnan((metrics.*field.estimate).value), field.name.data(), metrics.*field.estimate);
  fields("wce_seen", metrics.wce);
  if (fields.reading() && !fields.has("worst_case")) metrics.worst_case.a.clear();
  fields.when(!metrics.worst_case.a.empty(), "worst_case",
              metrics.worst_case);  // A datapath has no operands.
}

void link(Fields& fields, OutputSnr& output) {
  fields("name", output.name);
  fields("snr_db", output.snr_db);
  fields.if_set("min_snr_db", output.min_snr_db);
}

void link(Fields& fields, SampledEnergy& energy) {
  fields.derived("sampled", true);
  fields("additions", energy.additions);
  link(fields, energy.total_fj);
}

void link(Fields& fields, SampledDies::Spread& spread) {
  link(fields, spread.mean);
  fields("p99", spread.p99);
}

void link(Fields& fields, SampledDies& dies) {
  fields.derived("sampled", true);
  fields("count", dies.count);
  fields("yield", dies.yield);
  fields("closed_share", dies.closed_share);
  for (std::size_t i = 0; i < all_metric_names.size(); ++i) {
    if (fields.reading()) dies.metrics[i].mean.value = NAN;
    fields.when(!std::isnan(dies.metrics[i].mean.value), all_metric_names[i].data(), dies.metrics[i]);
  }
  fields("bias", dies.bias);
}

void link_clocking(Fields& fields, Clocking& clocking) {
  if (!fields.reading() || fields.has("clocking")) fields.named("clocking", clocking, clocking_names);
}

void link(Fields& fields, BackToBack& clocked) {
  link(fields, clocked.simulated);
  fields.if_set("from_reset", clocked.from_reset);
}

void link(Fields& fields, Energy& energy) {
  constexpr std::size_t in_every_file = 5;  // Older results lack the parts of a chip.
  for (std::size_t i = 0; i < energy_parts.size(); ++i) {
    if (i < in_every_file || !fields.reading() || fields.has(energy_parts[i].name))
      fields(energy_parts[i].name, energy.*energy_parts[i].field);
  }
}

void link(Fields& fields, Validation& validation) {
  fields("energy_fj", validation.energy_fj);
  fields("error", validation.error);
  fields.if_set("snr_db", validation.snr_db);
  fields.if_set("energy_sampling", validation.sampled_energy);
  fields.if_set("sampling", validation.sampling);
  fields.if_set("dies", validation.dies);
  fields.when(!validation.outputs.empty(), "outputs", validation.outputs);
}

void link(Fields& fields, WorstOverAll& worst) {
  fields("wce", worst.wce);
  fields("worst_case", worst.worst_case);
}

void link(Fields& fields, WorstRow& worst) {
  fields("row", worst.row);
  fields("output", worst.output);
  fields("error", worst.error);
  fields.when(!worst.inputs.empty(), "inputs", worst.inputs);
}

void link(Fields& fields, TraceErrors& trace) {
  fields("error", trace.error);
  fields("snr_db", trace.snr_db);
}

void link(Fields& fields, RestingError& rest) {
  fields("rms_error", rest.rms);
  fields("snr_db", rest.snr_db);
}

void link(Fields& fields, OtherSignals& other) {
  fields("rows", other.rows);
  fields.if_set("white_noise_snr_db", other.white_noise_db);
  fields.if_set("down_20_db_snr_db", other.down_20_db);
  fields.if_set("down_40_db_snr_db", other.down_40_db);
}

void link(Fields& fields, Figures& figures) {
  fields.derived("energy_fj", figures.energy ? std::optional(figures.energy_fj()) : std::nullopt);
  fields("error", figures.error);
  if (figures.datapath || fields.has("worst_row")) {
    DatapathFigures& own = figures.datapath ? *figures.datapath : figures.datapath.emplace();
    fields("worst_row", own.worst);
    fields("wce_bound", own.wce_bound);
    fields.when(!own.constant_outputs.empty(), "constant_outputs", own.constant_outputs);
    fields.when(!own.outputs.empty(), "outputs", own.outputs);
    fields.when(!own.traces.empty(), "traces", own.traces);
    fields.if_set("silence", own.silence);
    fields.if_set("other_signals", own.other_signals);
    fields.when(!own.stop_bands_db.empty(), "stop_band_attenuation_db", own.stop_bands_db);
    fields.when(own.samples_per_clock != 1, "samples_per_clock", own.samples_per_clock);
    if (own.samples_per_clock != 1) fields.derived("energy_per_sample_fj", figures.energy_per_sample_fj());
  } else {
    fields("worst_case", figures.error.worst_case);
  }
  fields.if_set("clock_gates", figures.clock_gates);
  fields.if_set("clock_energy_fj", figures.clock_energy_fj);
  fields.if_set("timing_closed", figures.timing_closed);
  fields.if_set("wce_seen", figures.wce_seen);
  fields.if_set("nominal_error", figures.nominal_error);
  fields.if_set("energy_breakdown_fj", figures.energy);
  fields.when(!figures.wrong_bits.empty(), "wrong_bit_chances", figures.wrong_bits);
  fields.if_set("wcre", figures.wcre);
  fields.if_set("wcre_seen", figures.wcre_seen);
  fields.if_set("histogram", figures.histogram);
  fields.if_set("snr_db", figures.snr_db);
  fields.if_set("energy_sampling", figures.sampled_energy);
  fields.if_set("sampling", figures.sampling);
  fields.if_set("nominal_sampling", figures.nominal_sampling);
  fields.if_set("dies", figures.dies);
  fields.if_set("validation", figures.validation);
  fields.if_set("all_operands", figures.all_operands);
  if (figures.relies_on_trace()) fields.derived("relies_on_trace", true);
  fields.if_set("delay_ps", figures.delay_ps);
  fields.if_set("power_uw", figures.power_uw);
  fields.if_set("area_um2", figures.area_um2);
  fields.if_set("flip_flops", figures.flip_flops);
  fields.if_set("latency", figures.latency);
  fields.when(!figures.broken_limits.empty(), "broken_limits", figures.broken_limits);
}

void link_figures(Fields& fields, PointResult& point) {
  link(fields, point.figures);
  if (!point.figures.energy) reject("missing key 'energy_breakdown_fj'");
  if (fields.has("energy_bound_fj")) point.bound.emplace();
  if (!point.bound) return;
  fields("energy_bound_fj", point.bound->energy_fj);
  fields("energy_gap", point.bound->gap);
}

void link(Fields& fields, Retiming& retiming) {
  fields("latency", retiming.latency);
  fields.when(retiming.by_joins, "by_joins", retiming.by_joins);
  const auto put = [&] {
    Json lags = Json::object();
    for (const auto& [word, letters] : retiming.lags) append(lags, word, letters);
    return lags;
  };
  fields.custom("lags", put, [&](const Json& json) {
    read_entries(json, [&](const std::string& word, const Json& letters) {
      decode(letters, retiming.lags.emplace_back(word, "").second);
    });
  });
}

void link(Fields& fields, NetlistText::Cell& cell) {
  fields("cell", cell.type);
  const auto put = [&] {
    Json pins = Json::object();
    for (const auto& [pin, net] : cell.pins) append(pins, pin, net);
    return pins;
  };
  fields.custom("pins", put, [&](const Json& json) {
    if (!json.is_object()) reject("expected a map from pins to nets");
    for (const auto& entry : json.items())
      decode(entry.value(), cell.pins.emplace_back(entry.key(), "").second);
  });
}

void link(Fields& fields, NetlistText& netlist) {
  const auto put = [&] {
    Json cells = Json::object();
    for (const NetlistText::Cell& cell : netlist.cells) append(cells, cell.name, encode(cell));
    return cells;
  };
  fields.custom("cells", put, [&](const Json& json) {
    if (!json.is_object()) reject("expected a map from names to cells");
    for (const auto& entry : json.items())
      decode(entry.value(), netlist.cells.emplace_back(NetlistText::Cell{entry.key(), ""}));
  });
  fields("outputs", netlist.outputs);
}

void link_named_voltages(Fields& fields, std::vector<std::string>& names, Voltages& voltages) {
  const auto put = [&] {
    Json all = Json::object();
    for (std::size_t i = 0; i < names.size(); ++i) append(all, names[i], voltages[i]);
    return all;
  };
  fields.custom("voltages", put, [&](const Json& json) {
    if (!json.is_object()) reject("expected a map from cells to voltages");
    for (const auto& entry : json.items()) {
      names.push_back(entry.key());
      decode(entry.value(), voltages.emplace_back());
    }
  });
}

}  // namespace voltadd
