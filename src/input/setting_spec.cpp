#include "input/setting_spec.hpp"
#include <set>

#include "evaluate/dies/die_model.hpp"
#include "input/chip_field.hpp"
#include "input/datapath_rows.hpp"
#include "input/liberty/impossible_tables.hpp"
#include "proof/equivalence.hpp"
#include "proof/retiming_proof.hpp"
#include "voltadd/search/search.hpp"

namespace voltadd {

StepRule SettingSpec::step_rule() const {
  StepRule rule{steps.max_step_v};
  if (steps.shifter_figures) {
    rule.shifter = {Curve::power_law(steps.shifter_figures->delay_ps, 1, 0),
                    Curve::power_law(steps.shifter_figures->energy_fj, 1, 0)};
  } else if (steps.level_shifters) {
    rule.shifter = technology->technology.level_shifter;
  }
  return rule;
}

DesignKind SettingSpec::kind() const {
  return {source_of(block), is_clocked()     ? DesignKind::registers
                            : standard_cells ? DesignKind::library_cells
                            : technology     ? DesignKind::basic_cells
                            : block.circuit  ? DesignKind::given_delays
                                             : DesignKind::nothing};
}

std::shared_ptr<const Conditions> SettingSpec::conditions(const Workload& rows) const {
  Technology wired = technology->technology;
  if (chip) wired.wire_ff = routed_wire_ff(*technology, *standard_cells->library());
  return std::make_shared<const Conditions>(
      std::move(wired), margin(), clocking, step_rule(), rows.inputs, block.width, standard_cells, registers,
      rows.rows ? std::optional(RowSource(*block.datapath, rows.rows)) : std::nullopt, chip);
}

WordGraph SettingSpec::graph(const Circuit* circuit, const Precision* precision) const {
  if (block.datapath)
    return graph_of(*block.datapath, precision != nullptr ? *precision : Precision(*block.datapath));
  return block.verilog ? graph_of(block.verilog->logic, registers)
                       : graph_of(circuit != nullptr ? *circuit : *block.circuit, registers);
}

bool SettingSpec::proves(Netlist netlist, WordGraph wanted, const Retiming* retiming,
                         ProofDeadline deadline) const {
  if (retiming != nullptr) {
    const ExpandedGraph written = expanded(std::move(wanted), retiming->by_joins);
    const RetimedGraph moved = retimed(written, *retiming);
    return prove_retimed(written, moved, deadline) && prove_equal(netlist, moved.graph.words, deadline);
  }
  // A user's basic cells may build a top output that does not count.
  if (block.verilog && !standard_cells) netlist.outputs[0].nets.resize(wanted.outputs[0].bits.size());
  if (registers) take_constant_outputs(netlist, wanted);
  return prove_equal(netlist, wanted, deadline);
}

Workload SettingSpec::workload() const {
  return block.datapath ? load_workload(inputs, *block.datapath) : load_workload(inputs, block.width);
}

Setting SettingSpec::setting(Inputs loaded) const {
  return {*block.circuit,  technology->technology,
          clock_period_ps, std::move(loaded),
          timing_margin,   step_rule(),
          clocking,        variation};
}

std::vector<SourceFile> SettingSpec::files() const {
  std::vector<SourceFile> all = block.verilog ? block.verilog->all_files() : std::vector<SourceFile>{};
  for (SourceFile& file : inputs.files()) all.push_back(std::move(file));
  return all;
}

static std::optional<Variation> read_variation(const std::optional<Field>& field) {
  if (!field) return std::nullopt;
  if (!field->is_map() && !field->is_empty())
    field->fail("expected a map, such as {threshold: 20 mV} or {delay: 3%}");
  field->allow_keys({"threshold", "delay", "yield", "dies", "seed"});
  Variation variation;
  if (const auto threshold = field->find("threshold"))
    variation.threshold_v = threshold->positive(Unit::volt);
  if (const auto delay = field->find("delay")) variation.delay = delay->positive(Unit::share);
  if (const auto yield = field->find("yield")) variation.yield = yield->share();
  if (const auto dies = field->find("dies")) variation.dies = dies->integer(100, 1000000);
  if (const auto seed = field->find("seed"))
    variation.seed = seed->integer(0, std::numeric_limits<int>::max());
  field->check([&] { variation.check(); });
  return variation;
}

void read_build(SettingSpec& spec, const FindField& find) {
  const std::optional<Field> cells = find("cells");
  const std::optional<Field> clocking = find("clocking");
  const std::optional<Field> registers = find("registers");
  spec.variation = read_variation(find("variation"));
  spec.registers = registers && registers->boolean();
  const std::optional<Field> chip = find("chip");
  const bool on_chip = asks_for_chip(chip);
  const bool in_library = cells ? cells->choice(cell_set_names) == 1 : spec.is_clocked() || on_chip;
  spec.clocking = clocking                       ? static_cast<Clocking>(clocking->choice(clocking_names))
                  : spec.is_clocked() || on_chip ? Clocking::pipeline
                                                 : Clocking::reset;
  spec.standard_cells.reset();
  Warnings none;
  if (on_chip && !in_library && !spec.is_clocked())
    check_feature(Feature::chip, {source_of(spec.block), DesignKind::basic_cells}, chip, none);
  if (!in_library && !spec.is_clocked()) return;

  const DesignKind kind{source_of(spec.block),
                        spec.is_clocked() ? DesignKind::registers : DesignKind::library_cells};
  const Field cause = spec.registers ? registers.value()
                      : cells        ? *cells
                      : on_chip      ? chip.value()
                                     : find("technology").value();
  if (spec.registers) check_feature(Feature::registers, kind, registers, none);
  if (!in_library) check_feature(Feature::basic_cells, kind, cells, none);
  if (spec.clocking == Clocking::reset)
    check_feature(Feature::clocking_reset, kind, clocking.value_or(cause), none);
  spec.standard_cells = cause.check([&] { return standard_cells_of(*spec.technology); });
  const Technology& technology = spec.technology->technology;
  if (on_chip) spec.chip = read_chip(chip.value(), technology);
  if (spec.variation) find("variation").value().check([&] { check_variation(*spec.variation, technology); });
  const Datapath* datapath = spec.block.datapath.get();
  const bool stores =
      spec.registers || (datapath != nullptr && (datapath->has_registers() || find("latency")));
  std::string unused;
  for (const std::string& line : spec.technology->liberty.unused_flip_flops)
    unused += "\n  passed over " + line;
  if (stores && std::ranges::none_of(spec.standard_cells->library()->cells, [](const LibraryCell& cell) {
        return cell.is_plain_flip_flop() && cell.use == CellUse::free;
      })) {
    const std::optional<std::string> aside = describe_cells_set_aside(*spec.standard_cells->library());
    cause.fail(fmt::format("technology {} has no usable flip-flop that stores on a rising clock{}{}",
                           in_quotes(technology.name), aside ? "; " + *aside : "", unused));
  }
  if (datapath != nullptr && stores && datapath->text.reset && datapath->text.reset->is_async &&
      std::ranges::none_of(spec.standard_cells->library()->cells, [](const LibraryCell& cell) {
        return cell.is_plain_flip_flop(true) && cell.use == CellUse::free;
      }))
    cause.fail(fmt::format(
        "technology {} has no usable flip-flop with a pin that clears it, which 'async: true' needs; {}make "
        "the reset synchronous{}",
        in_quotes(technology.name),
        spec.technology->file ? "remake the file with 'voltadd characterize' if its library has one, or "
                              : "",
        unused));
}

std::vector<double> read_rails(const Field& field, const Technology& technology) {
  std::set<double> rails_v;
  for (const Field& rail : field.items()) {
    const double volts = rail.quantity(Unit::volt);
    if (volts == 0)
      rail.fail("a rail cannot be 0 V; set 'gating: true' to let modules be off, and write no decimal comma");
    try {
      technology.check_supply(volts);
    } catch (const std::invalid_argument& error) {
      rail.fail(error.what() + std::string(volts == static_cast<int>(volts)
                                               ? "; to sweep the number of rails, use 'rail_count'"
                                               : ""));
    }
    if (!rails_v.insert(volts).second) rail.fail("this rail is listed twice");
  }
  if (std::ssize(rails_v) > max_rails) field.fail(fmt::format("more than {} rails", max_rails));
  return {rails_v.begin(), rails_v.end()};
}

static void read_steps(SettingSpec& spec, const std::optional<Field>& supply) {
  const Technology& technology = spec.technology->technology;
  spec.steps.max_step_v = technology.step_limit_v();
  if (!supply) return;
  if (const auto step = supply->find("max_step")) {
    spec.steps.max_step_v = step->quantity(Unit::volt);
    step->check([&] { technology.check_step(*spec.steps.max_step_v); });
  }
  const std::optional<Field> shifters = supply->find("level_shifters");
  spec.steps.level_shifters = shifters && (shifters->is_map() || shifters->boolean());
  if (!spec.steps.level_shifters) return;
  if (!spec.steps.max_step_v) shifters->fail("this needs 'max_step', the step above which a shifter is used");
  if (shifters->is_map()) {
    shifters->allow_keys({"delay", "energy"});
    spec.steps.shifter_figures = {shifters->at("delay").quantity(Unit::ps),
                                  shifters->at("energy").quantity(Unit::fj)};
  } else if (!technology.level_shifter) {
    shifters->fail(
        fmt::format("technology {} has no level shifter; give yours, such as {{delay: 40 ps, energy: 2 fJ}}",
                    in_quotes(technology.name)));
  }
}

void read_margin_and_steps(SettingSpec& spec, const std::optional<Field>& margin,
                           const std::optional<Field>& supply) {
  const Technology& technology = spec.technology->technology;
  spec.timing_margin = margin           ? margin->share()
                       : spec.variation ? 0
                                        : default_margin(technology, spec.clocking);
  read_steps(spec, supply);
  if (!spec.chip) return;
  // On a chip a level shifter is an instance, so it needs a cell.
  const CellLibrary& library = *spec.standard_cells->library();
  const std::optional<LevelShifter> shifter =
      spec.steps.shifter_figures ? spec.step_rule().shifter : technology.level_shifter;
  if (shifter && !library.find(stand_in_shifter_name) &&
      (spec.steps.shifter_figures ||
       std::ranges::count(library.cells, CellUse::level_shifter, &LibraryCell::use) == 0))
    spec.standard_cells =
        std::make_shared<const StandardCells>(spec.standard_cells->with_shifter(*shifter, technology));
}

}  // namespace voltadd
