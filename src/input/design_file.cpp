// One reader takes every kind of design, in this order: the block, its rows, the clock, the netlist with its
// proof, and the voltages.
#include "input/design_file.hpp"

#include <algorithm>

#include "error/integers.hpp"
#include "input/chip_field.hpp"
#include "input/circuit_field.hpp"
#include "input/datapath_field.hpp"
#include "input/datapath_rows.hpp"
#include "input/mapped_netlist.hpp"
#include "input/netlist_field.hpp"
#include "physical/passes.hpp"
#include "voltadd/error/chains.hpp"
#include "voltadd/experiment/load.hpp"

namespace voltadd {
namespace {

/// A value for every cell, from a map of cell names with an optional default, or from a single value.
template <class Find, class Read>
std::vector<double> read_by_name(const Field& field, const std::vector<std::string>& names, Find find,
                                 Read read) {
  if (field.is_scalar()) return std::vector<double>(names.size(), read(field));
  const std::optional<Field> fallback = field.find("default");
  std::vector<double> values(names.size(), fallback ? read(*fallback) : -1);
  for (const Field& entry : field.entries()) {
    if (folded_name(entry.key()) != "default")
      values[entry.check([&] { return find(trimmed(entry.key())); })] = read(entry);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (values[i] < 0)
      field.fail(fmt::format("missing key '{}'; name every cell, or give a 'default'", names[i]));
  }
  return values;
}

template <class Read>
std::vector<double> read_by_cell(const Field& field, const Circuit& circuit, Read read) {
  std::vector<std::string> names;
  for (const Cell& cell : circuit.cells()) names.push_back(cell.name);
  return read_by_name(
      field, names, [&](std::string_view name) { return circuit.find(name); }, read);
}

bool is_off(const Field& field) { return lower_case(field.text()) == "off"; }

double read_supply(const Field& field, const Technology& technology) {
  const double volts = is_off(field) ? 0 : field.quantity(Unit::volt);
  field.check([&] { technology.check_supply(volts); });
  return volts;
}

Voltages read_instance_voltages(const Field& field, const DelayModel& timing) {
  const Netlist& netlist = timing.netlist();
  const std::vector<std::string> names = netlist.instance_names();
  std::size_t next = 0;
  const auto find = [&](std::string_view name) {
    // They mostly come in order.
    const auto found = next < names.size() && names[next] == name
                           ? names.begin() + static_cast<std::ptrdiff_t>(next)
                           : std::ranges::find(names, name);
    next = found - names.begin() + 1;
    if (found == names.end())
      reject("this netlist has no such cell; leave 'voltages' out to have them found, or {}",
             suggestion(name, names));
    return found - names.begin();
  };
  Voltages voltages = read_by_name(field, names, find,
                                   [&](const Field& own) { return read_supply(own, timing.technology()); });
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    if (netlist.instances[id].off) voltages[id] = 0;
    if (voltages[id] == 0 && !netlist.instances[id].off)
      field.fail(
          fmt::format("cell {} cannot be off, since that would change the logic", in_quotes(names[id])));
  }
  field.check([&] { timing.check(voltages); });
  return voltages;
}

/// Whether the voltages name single gates, as the first stored designs do, and not the netlist's cells.
bool names_gates(const Field& field, const Netlist& netlist) {
  return !field.is_scalar() && std::ranges::any_of(field.entries(), [&](const Field& entry) {
    const std::string& key = entry.key();
    return key.size() > 1 && key[0] == 'g' && key.find_first_not_of("0123456789", 1) == std::string::npos &&
           std::ranges::count(netlist.instances, key, &Instance::name) == 0;
  });
}

std::shared_ptr<const ChainErrors> read_chain_errors(const Field& field, int width) {
  auto errors = std::make_shared<ChainErrors>(width);
  for (const Field& entry : field.entries()) {
    const auto ends = split(entry.key(), '-');
    const auto i = parse_integer(trimmed(ends.front()));
    const auto j = parse_integer(trimmed(ends.back()));
    if (ends.size() != 2 || !i || !j || *i > max_width || *j > max_width)
      entry.fail("expected a chain such as 2-4 as the key");
    const std::optional<BigInt> error = parse_integer(entry.text());
    if (!error) entry.fail(fmt::format("got {}; expected a whole number", in_quotes(entry.text())));
    entry.check([&] { errors->set(i->convert_to<int>(), j->convert_to<int>(), *error); });
  }
  return errors;
}

Retiming read_retiming(const Field& field) {
  field.allow_keys({"latency", "by_joins", "lags"});
  Retiming retiming{field.at("latency").integer(0, max_latency), field.flag("by_joins")};
  if (const std::optional<Field> lags = field.find("lags"); lags && !lags->is_empty()) {
    for (const Field& word : lags->entries()) retiming.lags.emplace_back(word.key(), word.text());
  }
  return retiming;
}

class DesignReader {
 public:
  DesignReader(const Field& root, Design& design)
      : root_(root), circuit_(root.at("circuit")), design_(design), spec_(design.spec) {}

  void read() {
    const std::optional<Field> cells = root_.find("cells");
    const bool has_formulas = has_datapath(circuit_);
    const bool is_datapath = has_formulas || is_multiplier_netlist(circuit_);
    const bool in_library = is_datapath || root_.find("mapped") || root_.flag("registers") ||
                            asks_for_chip(root_.find("chip")) ||
                            (cells && cells->choice(cell_set_names) == 1);
    const bool is_verilog = !has_formulas && circuit_.find("netlist");
    const bool is_netlist = in_library || is_verilog;
    if (is_netlist)
      refuse({"delays", "chain_errors"}, is_datapath  ? "datapath"
                                         : in_library ? "cells: library"
                                                      : "netlist");
    if (root_.find("chain_errors")) return read_table();
    if (circuit_.find("rtl") && parameter_sets(circuit_).size() > 1)
      circuit_.at("parameters").fail("expected one value for each; only an experiment takes several");
    if (has_formulas) spec_.block = read_datapath_circuit(circuit_);
    if (!is_datapath && !is_verilog) read_own_circuit();

    if (is_netlist ? in_library || has_any({"technology", "clock_period", "voltages", "supply"})
                   : !root_.find("delays"))
      spec_.technology = read_technology(root_.at("technology"));
    if (is_verilog && is_datapath)
      read_verilog(root_.at("technology").check([&] { return standard_cells_of(*spec_.technology); }).get());
    read_build(spec_, [&](std::string_view key) { return root_.find(key); });
    if (root_.find("mapped") && !spec_.standard_cells) root_.at("mapped").fail("this needs 'cells: library'");
    if (is_verilog && !is_datapath) read_verilog(spec_.standard_cells.get());
    read_workload();
    if (const auto precision = root_.find("precision"); is_datapath)
      design_.precision = std::make_shared<const Precision>(
          precision ? read_precision(*precision, *spec_.block.datapath) : Precision(*spec_.block.datapath));
    if (spec_.technology) {
      read_clock_and_supply(is_netlist && !in_library);
      is_netlist ? read_netlist() : read_voltages();
    } else if (is_netlist) {
      spec_.clocking = Clocking::reset;
    } else {
      read_delays();
    }
  }

 private:
  [[nodiscard]] bool has_any(std::initializer_list<std::string_view> keys) const {
    return std::ranges::any_of(keys, [&](std::string_view key) { return root_.find(key).has_value(); });
  }

  void refuse(std::initializer_list<std::string_view> keys, std::string_view beside) const {
    for (const std::string_view key : keys) {
      if (const auto field = root_.find(key))
        field->fail(fmt::format("this has no effect beside '{}'; remove one of them", beside));
    }
  }

  void read_table() {
    circuit_.allow_keys({"width"});
    spec_.block.width = circuit_.at("width").integer(1, max_width);
    read_workload();
    refuse({"clock_period", "technology", "voltages", "delays", "timing_margin", "supply", "clocking",
            "variation"},
           "chain_errors");
    design_.chain_errors = read_chain_errors(root_.at("chain_errors"), design_.width());
  }

  void read_own_circuit() {
    circuit_.allow_keys(circuit_keys());
    for (const char* key : {"topology", "width", "r", "p", "k"}) {
      if (const auto value = circuit_.find(key); value && value->is_list())
        value->fail("expected a single value; only an experiment takes a list");
    }
    spec_.block = Block(read_circuit(circuit_, circuit_choices(circuit_)[0]));
    if (spec_.block.topology == auto_topology)
      circuit_.at("topology")
          .fail(
              "only an experiment can leave the structure open; 'voltadd pick' writes the design that it "
              "chose");
  }

  void read_verilog(const StandardCells* cells) {
    if (netlist_count(circuit_) > 1)
      circuit_.fail("this names several files or values of a parameter; only an experiment takes several");
    const std::optional<Field> sign = root_.find("inputs") ? root_.at("inputs").find("signed") : std::nullopt;
    const auto source =
        read_netlists(circuit_, sign ? std::optional(sign->boolean()) : std::nullopt, cells)[0];
    spec_.block = {source, circuit_.text_or("name", source->module)};
  }

  void read_workload() {
    const Block& block = spec_.block;
    if (const auto inputs = root_.find("inputs")) {
      if (block.datapath) check_input_names(*inputs, {block.datapath.get()});
      spec_.inputs = read_inputs(*inputs, block.datapath.get());
      check_inputs(*inputs, block.width);
    }
    spec_.inputs.is_signed |= block.verilog && block.verilog->logic.is_signed;  // It may declare that itself.
    design_.workload = spec_.workload();
    design_.workload.ask_for_mred(true);
    for (const auto& [feature, key] : {std::pair(Feature::precision, "precision"),
                                       {Feature::latency, "retiming"},
                                       {Feature::variation, "variation"},
                                       {Feature::technology, "technology"},
                                       {Feature::timing, "timing_margin"},
                                       {Feature::timing, "clocking"}})
      check_feature(feature, spec_.kind(), root_.find(key), design_.workload.warnings);
  }

  void read_clock_and_supply(bool may_search) {
    spec_.clock_period_ps = root_.at("clock_period").positive(Unit::period);
    const std::optional<Field> supply = root_.find("supply");
    std::vector<std::string> keys{"max_step", "level_shifters", "rails"};
    if (!may_search) keys.pop_back();
    if (supply) supply->allow_keys(keys);
    read_margin_and_steps(spec_, root_.find("timing_margin"), supply);
    if (const auto rails = supply ? supply->find("rails") : std::nullopt) {
      refuse({"voltages"}, "rails");
      if (rails->is_list()) design_.supply.rails_v = read_rails(*rails, spec_.technology->technology);
      if (!rails->is_list()) design_.supply.rail_count = rails->integer(1, max_rails);
    }
  }

  void read_delays() {
    // From reset the outputs may be read at time 0, as in the paper's table.
    const Field clock = root_.at("clock_period");
    spec_.clock_period_ps =
        spec_.clocking == Clocking::reset ? clock.quantity(Unit::period) : clock.positive(Unit::period);
    refuse({"voltages", "supply"}, "delays");
    if (spec_.variation && spec_.variation->threshold_v > 0)
      root_.at("variation")
          .fail("a threshold needs a technology and voltages; beside 'delays', give {delay: 3%}");
    if (const auto margin = root_.find("timing_margin")) spec_.timing_margin = margin->share();
    const auto read_delay = [](const Field& field) {
      return is_off(field) ? never_ps : field.quantity(Unit::ps);
    };
    for (const double delay_ps : read_by_cell(root_.at("delays"), *spec_.block.circuit, read_delay))
      design_.delays.ps.insert(design_.delays.ps.end(), 2, delay_ps);
    design_.given_delays = design_.delays;
  }

  void read_voltages() {
    const Field voltages = root_.at("voltages");
    design_.voltages = read_by_cell(voltages, *spec_.block.circuit, [&](const Field& field) {
      return read_supply(field, spec_.technology->technology);
    });
    design_.evaluator =
        root_.at("technology").check([&] { return Evaluator(spec_.setting(design_.workload.inputs)); });
    design_.delays = voltages.check([&] { return design_.evaluator->arc_delays(design_.voltages); });
  }

  Netlist given_netlist(const Conditions& conditions, const WordGraph& graph) {
    Block& block = spec_.block;
    if (const auto mapped = root_.find("mapped"))
      return read_mapped_netlist(*mapped, graph.ports(conditions.library));
    if (!spec_.standard_cells) {
      if (root_.find("voltages") && names_gates(root_.at("voltages"), block.in_basic_cells(conditions)))
        block.packing = Packing::gates;
      return block.in_basic_cells(conditions);
    }
    if (spec_.registers || !block.verilog || !block.verilog->standard_instances)
      root_.fail(
          "missing key 'mapped'; 'voltadd run' maps a circuit to library cells, and 'voltadd pick' writes "
          "the design");
    return block.verilog->standard_instances.value();
  }

  void read_netlist() {
    const Field technology = root_.at("technology");
    const auto conditions = technology.check([&] { return spec_.conditions(design_.workload); });
    WordGraph graph = design_.graph();
    if (const auto field = root_.find("retiming")) {
      design_.retiming = std::make_shared<const Retiming>(read_retiming(*field));
      graph.latency =
          field
              ->check([&] { return retimed(expanded(graph, design_.retiming->by_joins), *design_.retiming); })
              .graph.words.latency;
    }
    design_.netlist = technology.check([&] { return given_netlist(*conditions, graph); });
    const Field source = root_.find("mapped").value_or(circuit_);
    design_.proven =
        source.check([&] { return spec_.proves(design_.netlist, graph, design_.retiming.get()); });
    if (!design_.proven)
      design_.workload.warnings.push_back(
          source.located("no difference from the design was found, but the proof was too hard to finish"));
    design_.model = technology.check([&] { return ElectricalModel(conditions, design_.netlist); });
    if (!root_.find("voltages") && !spec_.standard_cells) return;
    design_.voltages = read_instance_voltages(root_.at("voltages"), design_.model->timing());
    if (spec_.chip) add_to_chip(conditions, *spec_.chip);
    design_.delays = design_.model->timing().delays(design_.voltages);
  }

  /// A picked design has all that a chip needs. One to which the user has added `chip` gets it here.
  void add_to_chip(const std::shared_ptr<const Conditions>& conditions, const Chip& chip) {
    const Field voltages = root_.at("voltages");
    if (const double most_v = Chip().port_v(design_.voltages); most_v > chip.port_v(design_.voltages))
      voltages.fail(fmt::format(
          "a cell at {} V lies above the chip's supply, at which the clock and the inputs come", most_v));
    SuppliedNetlist whole{design_.netlist, design_.voltages};
    if (!root_.at("chip").check([&] { return add_chip_cells(conditions, whole); }))
      voltages.fail(
          "an output lies too far below the chip's supply, and the technology has no level shifter");
    design_.voltages = std::move(whole.voltages);
    if (whole.netlist.size() == design_.netlist.size()) return;
    design_.netlist = std::move(whole.netlist);
    design_.proven = design_.proven && design_.proves(design_.netlist);
    design_.model = ElectricalModel(conditions, design_.netlist);
  }

  const Field& root_;
  Field circuit_;
  Design& design_;
  SettingSpec& spec_;
};

}  // namespace

Design load_design(const std::string& path) {
  return is_netlist_name(path) ? design_of(load_netlist({netlist_source_file(path)}, {}, {}))
                               : read_design(Field::from_file(path), one_line(path));
}

Design read_design(const Field& root, const std::string& file) {
  root.check_format();
  if (const auto circuits = root.find("circuits"))
    circuits->fail(
        "unknown key; did you mean 'circuit'? A file with 'circuits' is an experiment, for 'voltadd run'");
  root.allow_keys({"format", "circuit", "clock_period", "technology", "voltages", "delays", "chain_errors",
                   "inputs", "timing_margin", "supply", "clocking", "variation", "cells", "mapped",
                   "registers", "precision", "chip", "retiming"});
  Design design;
  design.file = file;
  DesignReader(root, design).read();
  return design;
}

Design design_of(NetlistSource source) {
  Design design;
  design.file = one_line(source.files.adder.path.string());
  design.spec.inputs.is_signed = design.workload.inputs.is_signed = source.logic.is_signed;
  const auto shared = std::make_shared<const NetlistSource>(std::move(source));
  design.spec.block = {shared, shared->module};
  return design;
}

Warnings Design::require(Feature feature, std::string_view asked) const {
  const std::optional<Refusal> refusal = refusal_of(feature, spec.kind());
  if (!refusal) return {};
  if (refusal->only_warns) return {fmt::format("{} is not applied: {}", asked, refusal->reason)};
  throw InputError(fmt::format("{}: {}: {}", file, asked, refusal->reason));
}

WordGraph Design::graph() const {
  const Circuit* own = is_mapped() ? nullptr : spec.block.circuit.get();
  return own != nullptr ? graph_of(readout_of(*own, powered_windows(*own, delays)), false)
                        : spec.graph(nullptr, precision.get());
}

}  // namespace voltadd
