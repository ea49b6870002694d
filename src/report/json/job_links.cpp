#include "input/netlist_field.hpp"
#include "report/json/links.hpp"

namespace voltadd {
namespace {

void link_custom_cells(Fields& fields, CircuitSpec& spec) {
  const auto put_cells = [&] {
    Json cells = Json::object();
    for (const PrefixCell& cell : spec.cells) append(cells, cell.name, Json::array({cell.upper, cell.lower}));
    return cells;
  };
  const auto get_cell = [&](const std::string& name, const Json& json) {
    std::vector<std::string> inputs;
    decode(json, inputs);
    if (inputs.size() != 2) reject("expected two inputs");
    spec.cells.push_back({name, inputs[0], inputs[1]});
  };
  if (!spec.cells.empty() || fields.has("cells"))
    fields.custom("cells", put_cells, [&](const Json& json) { read_entries(json, get_cell); });
}

/// A map from bits, the lowest of which is `first`, to the names that are not empty.
void link_by_bit(Fields& fields, const char* key, std::vector<std::string>& names, int first, int width) {
  Json map = Json::object();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty()) append(map, std::to_string(i + first), names[i]);
  }
  const auto get = [&](const std::string& text, const Json& json) {
    const double bit = parse_number(text).value_or(-1);
    if (bit < first || bit > std::min(width, max_width)) reject("expected a bit from {} to the width", first);
    const std::size_t place = static_cast<std::size_t>(bit) - first;
    names.resize(std::max(names.size(), place + 1));
    decode(json, names[place]);
  };
  if (!map.empty() || fields.has(key))
    fields.custom(
        key, [&] { return map; }, [&](const Json& json) { read_entries(json, get); });
}

void link_chances(Fields& fields, const char* key, std::vector<double>& chances) {
  if (chances.empty() && !fields.has(key)) return;
  fields.custom(
      key, [&] { return chances.size() == 1 ? Json(chances[0]) : Json(chances); },
      [&](const Json& json) { decode(json.is_array() ? json : Json::array({json}), chances); });
}

/// An adder's two files are named a and b. A datapath's have the names in `inputs`, or are a list.
void link_trace_files(Fields& fields, const char* key, std::vector<std::string>& files,
                      std::vector<std::string>& inputs, std::vector<std::string>* more = nullptr) {
  if (files.empty() && !fields.has(key)) return;
  const std::vector<std::string> operands{"a", "b"};
  const auto put = [&] {
    if (more != nullptr && !more->empty()) {
      Json all = *more;
      all.insert(all.begin(), files[0]);
      return all;
    }
    if (files.size() == 1 && inputs.empty()) return Json(files[0]);
    Json each = Json::object();
    for (std::size_t i = 0; i < files.size(); ++i)
      append(each, (inputs.empty() ? operands : inputs)[i], files[i]);
    return each;
  };
  fields.custom(key, put, [&](const Json& json) {
    if (more != nullptr && json.is_array()) {
      for (const Json& file : json) decode(file, (files.empty() ? files : *more).emplace_back());
      return;
    }
    if (!json.is_object()) return decode(json, files.emplace_back());
    read_entries(json, [&](const std::string& name, const Json& file) {
      inputs.push_back(name);
      decode(file, files.emplace_back());
    });
    if (inputs == operands) inputs.clear();
  });
}

void link_columns(Fields& fields, TraceFormat& format) {
  std::map<std::string, std::string> columns = format.input_columns;
  if (format.column_a != "a" || format.column_b != "b")
    columns = {{"a", format.column_a}, {"b", format.column_b}};
  if (columns.empty() && !fields.has("columns")) return;
  fields.custom(
      "columns", [&] { return Json(columns); },
      [&](const Json& json) {
        read_entries(json, [&](const std::string& name, const Json& column) {
          decode(column, format.input_columns[name]);
        });
      });
}

void link_trace_format(Fields& fields, TraceFormat& format) {
  constexpr std::array<std::string_view, 2> edges{"rising", "falling"};
  if (format.radix != Radix::unstated || fields.has("radix"))
    fields.named("radix", format.radix, radix_names);
  link_columns(fields, format);
  fields.if_set("fraction_bits", format.fraction_bits);
  fields.if_set("clock", format.clock);
  if (format.clock) fields.named("edge", format.falling_edge, edges);
  fields.if_set("valid", format.valid);
  if (format.skip_unknown || fields.has("skip_unknown")) fields("skip_unknown", format.skip_unknown);
  if (!format.accumulate && !fields.has("accumulate")) return;
  fields.custom(
      "accumulate", [&] { return format.accumulate == 0 ? Json(true) : encode(format.accumulate); },
      [&](const Json& json) { decode(json == true ? Json(0) : json, format.accumulate); });
}

void link_modules(Fields& fields, ModulesRecord& modules) {
  const auto put = [&] {
    Json groups = Json::object();
    for (const NamedGroup& group : modules.groups) append(groups, group.name, group.cells);
    return modules.grouping.empty() ? groups : Json(modules.grouping);
  };
  fields.custom("modules", put, [&](const Json& json) {
    if (json.is_string()) return decode(json, modules.grouping);
    read_entries(json, [&](const std::string& name, const Json& cells) {
      modules.groups.push_back({name, {}});
      decode(cells, modules.groups.back().cells);
    });
  });
}

void link_rules(Fields& fields, SupplyRules& supply) {
  fields("gating", supply.gating);
  if (supply.rails_v.empty() && !supply.rail_count && !fields.has("rails")) return;
  fields.custom(
      "rails", [&] { return supply.rail_count ? Json(*supply.rail_count) : Json(supply.rails_v); },
      [&](const Json& json) {
        json.is_array() ? decode(json, supply.rails_v) : decode(json, supply.rail_count);
      });
}

}  // namespace

void link(Fields& fields, CircuitSpec& spec) {
  fields("topology", spec.topology);
  fields("width", spec.width);
  fields.if_set("r", spec.r);
  fields.if_set("p", spec.p);
  fields.if_set("k", spec.k);
  fields.when(!spec.name.empty(), "name", spec.name);
  link_by_bit(fields, "outputs", spec.outputs, 0, spec.width);
  link_custom_cells(fields, spec);
  link_by_bit(fields, "carries", spec.carries, 1, spec.width);
}

void link(Fields& fields, Gaussian& gaussian) {
  fields("mean", gaussian.mean);
  fields("deviation", gaussian.deviation);
  fields("rows", gaussian.rows);
  fields("seed", gaussian.seed);
}

void link(Fields& fields, InputsRecord& inputs) {
  link_chances(fields, "a", inputs.a);
  link_chances(fields, "b", inputs.b);
  link_trace_files(fields, "trace", inputs.trace, inputs.trace_inputs, &inputs.more_traces);
  fields.if_set("gaussian", inputs.gaussian);
  fields.when(inputs.is_signed, "signed", inputs.is_signed);
  link_trace_format(fields, inputs.format);
  link_trace_files(fields, "validation", inputs.validation, inputs.validation_inputs);
  fields.if_set("holdout", inputs.holdout);
}

void link(Fields& fields, ShifterFigures& figures) {
  fields("delay", figures.delay_ps);
  fields("energy", figures.energy_fj);
}

void link(Fields& fields, StepSpec& steps) {
  fields.if_set("max_step", steps.max_step_v);
  if (!steps.level_shifters && !fields.has("level_shifters")) return;
  fields.custom(
      "level_shifters", [&] { return steps.shifter_figures ? encode(steps.shifter_figures) : Json(true); },
      [&](const Json& json) {
        steps.level_shifters = true;
        json.is_object() ? decode(json, steps.shifter_figures) : decode(json, steps.level_shifters);
      });
}

void link(Fields& fields, Chip& chip) {
  using enum Chip::Regulator;
  fields.if_set("supply", chip.supply_v);
  fields.custom(
      "regulator",
      [&] {
        return chip.regulator == switching ? Json(chip.efficiency)
                                           : Json(chip.regulator == linear ? "linear" : "none");
      },
      [&](const Json& json) {
        chip.regulator = json == "linear" ? linear : json == "none" ? none : switching;
        if (chip.regulator == switching) decode(json, chip.efficiency);
      });
  fields("clock_uncertainty", chip.times.uncertainty_ps);
  fields("input_delay", chip.times.input_ps);
  fields("output_delay", chip.times.output_ps);
}

void link(Fields& fields, Variation& variation) {
  fields.when(variation.threshold_v > 0, "threshold", variation.threshold_v);
  fields.when(variation.delay > 0, "delay", variation.delay);
  fields("yield", variation.yield);
  fields.if_set("dies", variation.dies);
  fields("seed", variation.seed);
}

void link(Fields& fields, TechnologyRecord& technology) {
  fields("name", technology.name);
  fields("description", technology.description);
  fields("min_v", technology.min_v);
  fields("max_v", technology.max_v);
  fields("activity", technology.activity);
  fields("fingerprint", technology.fingerprint);
  fields.if_set("file", technology.file);
  fields.when(!technology.warnings.empty(), "warnings", technology.warnings);
}

void link_circuit(Fields& fields, std::shared_ptr<const Circuit>& circuit) {
  fields.custom(
      "circuit", [&] { return encode(circuit->spec()); },
      [&](const Json& json) {
        CircuitSpec spec;
        decode(json, spec);
        circuit = std::make_shared<const Circuit>(std::move(spec));
      });
}

void link_netlist(Fields& fields, JobRecord& job) {
  NetlistRecord& netlist = job.verilog ? *job.verilog : job.verilog.emplace();
  NetlistOptions& options = netlist.options;

  fields("netlist", netlist.file);
  fields("width", job.block.width);
  fields("name", job.block.name);
  if (job.block.width < 1 || job.block.width > max_width) reject("expected a width from 1 to {}", max_width);
  if (fields.reading()) job.block = {job.block.width, job.block.name};
  if (options.multiplies() || fields.has("function"))
    fields.named("function", options.function, netlist_function_names);
  fields.if_set("top", options.top);
  if (fields.has("ports") || options.ports != NetlistOptions{}.ports) {
    fields.object("ports", [&](Fields& ports) {
      const std::vector<std::string> roles = options.role_names();
      for (std::size_t role = 0; role < roles.size(); ++role)
        ports.if_set(roles[role].c_str(), options.ports[role]);
    });
  }
  int carry_in = options.carry_in ? 1 : 0;
  fields.when(options.carry_in, "carry_in", carry_in);
  if (fields.reading()) options.carry_in = carry_in != 0;
  const auto get_tie = [&](const std::string& name, const Json& json) { decode(json, options.ties[name]); };
  if (fields.has("tie") || !options.ties.empty())
    fields.custom(
        "tie", [&] { return Json(options.ties); }, [&](const Json& json) { read_entries(json, get_tie); });
  fields.if_set("sum_bits", options.sum_bits);
  fields.when(!netlist.sources.empty(), "sources", netlist.sources);
  fields.when(!netlist.liberty.empty(), "liberty", netlist.liberty);
  fields.when(!netlist.includes.empty(), "includes", netlist.includes);
  const auto get_parameter = [&](const std::string& name, const Json& json) {
    decode(json, options.parameters[name]);
  };
  if (fields.has("parameters") || !options.parameters.empty())
    fields.custom(
        "parameters", [&] { return Json(options.parameters); },
        [&](const Json& json) { read_entries(json, get_parameter); });
}

/// Results need only the types of a user's multiplier, so one that is read back has the exact product.
static void link_operand_types(Fields& fields, JobRecord& job) {
  std::vector<std::string> types;
  if (job.datapath) types = {job.datapath->text.inputs[0].text, job.datapath->text.inputs[1].text};
  fields("multiply", types);
  if (types.size() != 2) reject("expected the types of two operands");
  if (fields.reading()) job.datapath = std::make_shared<const Datapath>(multiplier_text(types[0], types[1]));
}

void link_job(Fields& fields, JobRecord& job, Strategy& strategy) {
  constexpr std::array<std::string_view, 2> tunings{"inputs", "uniform"};
  if (job.verilog || fields.has("netlist_notes")) {
    fields.object("circuit", [&](Fields& circuit) {
      if (!circuit.reading()) circuit.derived("topology", job.block.topology);
      link_netlist(circuit, job);
    });
    fields("netlist_notes", job.verilog.value().notes);
    if (job.verilog.value().options.multiplies()) link_operand_types(fields, job);
  } else if (job.datapath || fields.has("datapath")) {
    fields.derived("datapath", true);
    fields.object("circuit", [&](Fields& circuit) {
      circuit.derived("topology", job.block.topology);
      circuit.derived("width", job.block.width);
      link_datapath_circuit(circuit, job);
    });
  } else {
    link_circuit(fields, job.circuit);
    if (fields.reading()) job.block = BlockTitle(*job.circuit);
  }
  fields("clock_period_ps", job.clock_period_ps);
  fields.named("metric", job.metric, all_metric_names);
  fields.named("strategy", strategy, all_strategy_names);
  fields("label", job.label);
  fields("technology", job.technology);
  link_modules(fields, job.modules);
  fields.object("supply", [&](Fields& supply) {
    link_rules(supply, job.supply);
    link(supply, job.steps);
  });
  fields("timing_margin", job.timing_margin);
  link_clocking(fields, job.clocking);
  fields.if_set("variation", job.variation);
  if (job.library_cells || fields.has("cells")) fields.named("cells", job.library_cells, cell_set_names);
  fields.when(job.registers, "registers", job.registers);
  fields.if_set("latency", job.latency);
  fields.if_set("chip", job.chip);
  fields.when(true, "overclock", job.overclock);
  fields("inputs", job.inputs);
  fields.object("search", [&](Fields& search) {
    search("effort", job.effort);
    search("selected_only", job.selected_only);
    search.named("tune_for", job.tune_for_uniform, tunings);
    search.if_set("margin", job.search_margin);
    search.when(job.seed != 0, "seed", job.seed);
  });
  fields.if_set("energy_budget_fj", job.target.energy_budget_fj);
  fields.if_set("max_error", job.target.max_error);
  fields.if_set("min_snr_db", job.target.min_snr_db);
}

}  // namespace voltadd
