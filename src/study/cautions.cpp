#include "study/cautions.hpp"

#include <algorithm>

#include "evaluate/datapath_errors.hpp"
#include "input/liberty/impossible_tables.hpp"
#include "physical/limits.hpp"
#include "technology/shifted_delay.hpp"

namespace voltadd {

namespace {

constexpr std::string_view accumulate_caution =
    "'accumulate' gives the adder the exact running sum, so the errors and the SNR are those of one "
    "addition. In a real "
    "accumulator they are fed back and add up. For that, write a datapath such as 'y: reg(x + keep*y)' "
    "(docs/datapaths.md)";

std::optional<std::string> caution_about_clock(const SettingSpec& spec) {
  if (!spec.block.circuit || spec.standard_cells) return {};
  const Circuit& circuit = *spec.block.circuit;
  const Voltages highest(circuit.size(), spec.technology->technology.max_v);
  const ArrivalTable table = ArrivalTable::of_arcs(circuit, Evaluator(spec.setting({})).arc_delays(highest));
  double shortest_ps = INFINITY;
  for (int k = 0; k < circuit.width(); ++k) {
    if (circuit.parts(k).own != no_cell) shortest_ps = std::min(shortest_ps, table.propagate_ps(k));
    shortest_ps = std::min(shortest_ps, table.carry_ps(k, k + 1));
  }
  if (std::isinf(shortest_ps)) return {};
  if (shortest_ps * (1 + spec.timing_margin) <= deadline_ps(spec.clock_period_ps)) return {};
  return {
      fmt::format("no path can be on time in {:.6g} ps: at the highest supply the shortest takes {:.4g} "
                  "ps{}, and the longest {:.4g} ps. "
                  "A bare clock_period is in ps; for another unit, write it, as in '0.42 ns'",
                  spec.clock_period_ps, shortest_ps, spec.timing_margin > 0 ? " before the margin" : "",
                  table.critical_path_ps())};
}

std::optional<std::string> caution_about_steps(const TimingGraph& graph, const StepRule& rule,
                                               const Voltages& voltages) {
  for (const TimingGraph::Fanin& fanin : graph.fanins) {
    if (!rule.forbids(voltages[fanin.cell], voltages[fanin.driver])) continue;
    return fmt::format("{} sits {:.4g} V above its driver {}, which is more than the step limit of {} V",
                       graph.netlist.instances[fanin.cell].name,
                       voltages[fanin.cell] - voltages[fanin.driver],
                       graph.netlist.instances[fanin.driver].name, rule.max_step_v.value_or(0));
  }
  return {};
}

}  // namespace

std::optional<std::string> caution_about_arcs(const TechnologySource& source) {
  if (source.technology.arcs || !source.file) return {};
  return fmt::format(
      "technology {} has no 'arcs', so every edge takes the delay that follows a reset. In a real pipeline "
      "other edges are slower, and these figures are too hopeful; remake the file with 'voltadd "
      "characterize'",
      in_quotes(source.technology.name));
}

static std::optional<std::string> caution_about_clock_gates(const SettingSpec& spec) {
  if (!spec.block.datapath || !spec.block.datapath->has_enables()) return {};
  const LibraryCell* marked = nullptr;
  for (const LibraryCell& cell : spec.standard_cells->library()->cells) {
    if (cell.is_clock_gate() && cell.use == CellUse::free) return {};
    if (cell.is_clock_gate() && marked == nullptr) marked = &cell;
  }
  return fmt::format(
      "technology {} has no usable clock gate, so registers with an enable are clocked in every cycle. {}",
      in_quotes(spec.technology->technology.name),
      marked != nullptr
          ? fmt::format("{} is marked dont_use; to use it all the same, name it in --trust or 'trust'",
                        one_line(marked->name))
          : "If its library has one, remake the file with 'voltadd characterize'");
}

/// Files from earlier releases have a fifth of the true setup time for falling data in voltadd's own
/// flip-flop. The true one is about as long as that for rising data.
static std::optional<std::string> caution_about_setup_times(const SettingSpec& spec) {
  if (!spec.standard_cells || !spec.is_clocked() || !spec.technology->technology.transistors) return {};
  for (const LibraryCell& cell : spec.standard_cells->library()->cells) {
    if (!cell.flip_flop) continue;
    std::array<double, 2> setups_ps = {};
    for (const TimingArc& arc : cell.flip_flop->setup)
      setups_ps[arc.input_edge] = arc.figures->delay_ps[0].values[0];
    if (setups_ps[falling] < setups_ps[rising] / 2)
      return fmt::format(
          "technology {} gives {} too short a setup time for falling data, so a design may miss its clock; "
          "remake the file with 'voltadd characterize'",
          in_quotes(spec.technology->technology.name), one_line(cell.name));
  }
  return {};
}

static std::vector<std::string> setting_cautions(const SettingSpec& spec) {
  std::vector<std::string> cautions = spec.block.verilog ? spec.block.verilog->warnings : Warnings();
  if (spec.inputs.format.accumulate) cautions.emplace_back(accumulate_caution);
  if (!spec.technology) return cautions;
  if (auto caution = caution_about_clock(spec)) cautions.push_back(std::move(*caution));
  if (auto caution = caution_about_arcs(*spec.technology); caution && spec.clocking == Clocking::pipeline)
    cautions.push_back(std::move(*caution));
  if (auto caution = caution_about_setup_times(spec)) cautions.push_back(std::move(*caution));
  const Technology& technology = spec.technology->technology;
  for (const std::string& warning : spec.technology->warnings)
    cautions.push_back(fmt::format("technology {}: {}", in_quotes(technology.name), warning));
  if (spec.chip && spec.is_clocked() && !spec.technology->liberty.cells.empty() &&
      !spec.technology->liberty.has_checks)
    cautions.push_back(
        fmt::format("technology {} has no hold times, fan-out limits or pulse widths; remake the file with "
                    "'voltadd characterize'",
                    in_quotes(technology.name)));
  constexpr double deviations = 4;
  if (const double known_v = lowest_known_v(technology);
      spec.variation && spec.variation->threshold_v > 0 &&
      technology.min_v - deviations * spec.variation->threshold_v < known_v) {
    cautions.push_back(
        fmt::format("technology {} has no delays below {} V, so those of a cell under {:.3g} V whose "
                    "threshold rises are extrapolated{}",
                    in_quotes(technology.name), known_v, known_v + deviations * spec.variation->threshold_v,
                    technology.transistors && technology.outside_v.empty()
                        ? "; remake the file with 'voltadd characterize'"
                        : ""));
  }
  return cautions;
}

std::vector<std::string> cautions_about(const SettingSpec& spec) {
  std::vector<std::string> cautions = setting_cautions(spec);
  if (auto aside =
          spec.standard_cells ? describe_cells_set_aside(*spec.standard_cells->library()) : std::nullopt)
    cautions.push_back(std::move(*aside));
  if (auto caution = caution_about_clock_gates(spec)) cautions.push_back(std::move(*caution));
  if (const Datapath* datapath = spec.block.datapath.get()) {
    std::ranges::copy(spec.block.warnings, std::back_inserter(cautions));
    for (const Datapath::Node& node : datapath->nodes) {
      if (node.freezes_sources)
        cautions.push_back(
            fmt::format("a slice in {} cuts off bits that its word can have, so all that leads to it stays "
                        "exact. To let that be approximated, write >> or sat",
                        datapath->text.signals[node.signal].name));
    }
  }
  return cautions;
}

std::vector<std::string> cautions_about(const Design& design) {
  std::vector<std::string> cautions = design.workload.warnings;
  if (auto caution = design.delays.graph
                         ? caution_about_steps(*design.delays.graph, design.spec.step_rule(), design.voltages)
                         : std::nullopt)
    cautions.push_back(std::move(*caution));
  std::vector<const LibraryCell*> cells(design.netlist.size());
  for (InstanceId id = 0; id < design.netlist.size(); ++id) cells[id] = &design.netlist.cell(id);
  if (const std::optional<std::string> impossible = describe_impossible(cells))
    cautions.push_back(*impossible + ". This design has such cells, so its energy is too low; search again");
  if (design.model && design.is_mapped())
    std::ranges::move(broken_limits(*design.model, design.voltages), std::back_inserter(cautions));
  if (const Datapath* datapath = design.spec.block.datapath.get()) {
    for (const std::string& name :
         DatapathJudge(*datapath, design.workload.rows).errors(*design.precision).constant_outputs)
      cautions.push_back(fmt::format("output {} has become a constant", in_quotes(name)));
  }
  std::ranges::copy(setting_cautions(design.spec), std::back_inserter(cautions));
  return cautions;
}

}  // namespace voltadd
