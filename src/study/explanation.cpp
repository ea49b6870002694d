#include "study/explanation.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/output_words.hpp"
#include "error/engine.hpp"
#include "error/integers.hpp"
#include "evaluate/logic/errors.hpp"
#include "evaluate/timing_error.hpp"
#include "study/assessment.hpp"
#include "timing/paths.hpp"
#include "timing/wave_simulator.hpp"

namespace voltadd {
namespace {

TimingExplanation explain_timing(const Design& design, const ArrivalTable& table,
                                 const Evaluation& evaluation) {
  const Windows& windows = evaluation.windows;
  const Circuit& circuit = *design.spec.block.circuit;
  const double clock_ps = design.spec.clock_period_ps;
  const std::vector<double> wrong =
      evaluation.late ? evaluation.late->wrong_bits
                      : wrong_bit_chances(readout_of(circuit, windows), design.workload.inputs);
  TimingExplanation timing{circuit.spec(),
                           clock_ps,
                           design.spec.timing_margin,
                           design.spec.clocking,
                           table.critical_path_ps(),
                           {},
                           {}};
  const std::vector<Path> paths =
      design.delays.by_edge() && !design.is_mapped()
          ? PathFinder(&circuit).slowest(powered_windows(circuit, design.delays), design.delays)
          : std::vector<Path>();
  const auto add_path = [&](int source, int k, double arrival_ps) {
    if (!std::isfinite(arrival_ps) || arrival_ps < 0) return;
    std::vector<std::string> cells;
    const int slowest = source == k ? k : table.slowest_source(source, k);
    circuit.walk_path(slowest, k, [&](CellId id, int) { cells.insert(cells.begin(), circuit[id].name); });
    const bool on_time = arrival_ps <= deadline_ps(clock_ps);
    timing.paths.push_back({k, source == k ? std::nullopt : std::optional(source), arrival_ps,
                            on_time ? std::max(0.0, clock_ps - arrival_ps) : clock_ps - arrival_ps, on_time,
                            std::move(cells)});
    if (const Path* path = find_path(paths, slowest, k))
      timing.paths.back().edge = path->edge == rising ? "rise" : "fall";
  };
  for (int k = 0; k <= circuit.width(); ++k) {
    const int lowest = windows[k].lowest;
    timing.outputs.push_back({k, output_word(circuit, k), lowest < k ? std::optional(lowest) : std::nullopt,
                              windows[k].propagate, wrong[k]});
    if (lowest < k) add_path(lowest, k, table.carry_ps(lowest, k));
    if (lowest > 0) add_path(lowest - 1, k, table.carry_ps(lowest - 1, k));
    if (circuit.parts(k).own != no_cell &&
        (!windows[k].propagate || lowest == k || table.propagate_ps(k) > table.carry_ps(lowest, k)))
      add_path(k, k, table.propagate_ps(k));
  }
  std::ranges::stable_sort(timing.paths, {}, [](const PathSlack& path) { return std::abs(path.slack_ps); });
  return timing;
}

/// Gives a design in standard cells the slowest path to each output, and its cells.
void explain_cells(const Design& design, Explanation& explanation) {
  const Netlist& netlist = design.delays.graph->netlist;
  const double clock_ps = design.spec.clock_period_ps;
  if (!explanation.timing)
    explanation.timing = {{}, clock_ps, design.spec.timing_margin, design.spec.clocking, 0, {}, {}};
  TimingExplanation& explained = *explanation.timing;
  StaticTiming timing;
  timing.time(design.delays);
  explained.critical_path_ps = timing.critical_path_ps();
  explained.shortest_path_ps = design.model.value().shortest_path_ps(design.voltages);
  explained.paths.clear();
  for (int k = 0; k < size_of(netlist.outputs[0].nets); ++k) {
    // With registers, the path that counts ends at the output's flip-flop.
    InstanceId last = netlist.nets[netlist.outputs[0].nets[k]].driver;
    while (netlist.clocked && last != no_instance && !netlist.cell(last).flip_flop)
      last = netlist.driver(last, 0);
    const int endpoint = netlist.clocked && last != no_instance ? design.delays.graph->endpoint_of(last) : k;
    const double arrival_ps = timing.arrival_ps(endpoint);
    if (arrival_ps <= 0) continue;
    const auto [source, instances] = timing.slowest_path(endpoint);
    const bool on_time = arrival_ps <= deadline_ps(clock_ps);
    explained.paths.push_back({k,
                               source == k || netlist.clocked ? std::nullopt : std::optional(source),
                               arrival_ps,
                               on_time ? std::max(0.0, clock_ps - arrival_ps) : clock_ps - arrival_ps,
                               on_time,
                               {}});
    for (const InstanceId id : instances) explained.paths.back().cells.push_back(netlist.instances[id].name);
  }
  std::ranges::stable_sort(explained.paths, {}, &PathSlack::slack_ps);
  explanation.cells = cell_usage(netlist);
}

std::vector<Simulator::Reading> readings_of(const Design& design, const std::vector<Operands>& additions) {
  const Operands before = additions.size() > 1 ? additions[0] : Operands{};
  if (design.is_mapped())
    return WaveSimulator(design.delays, 1 + 2 * critical_path_ps(design.delays))
        .waveform(before, additions.back());
  const Circuit& circuit = *design.spec.block.circuit;
  if (design.spec.clocking == Clocking::reset)
    return Simulator(circuit, design.delays.slowest(circuit)).waveform(additions.back());
  const double settled_ps = 1 + 2 * ArrivalTable::of_arcs(circuit, design.delays).critical_path_ps();
  return WaveSimulator(circuit, design.delays, settled_ps).waveform(before, additions.back());
}

Timeline timeline_of(const Design& design, const std::vector<Operands>& additions,
                     const std::vector<Chain>& chains) {
  const Operands& operands = additions.back();
  const int width = design.width();
  const bool is_signed = design.workload.inputs.is_signed;
  const double clock_ps = design.spec.clock_period_ps;
  const SumFormat format = design.spec.block.format(is_signed);
  const BigInt truth = format.true_sum(operands);
  Timeline timeline{to_integer(operands.a, width, is_signed).str(),
                    to_integer(operands.b, width, is_signed).str(),
                    truth.str(),
                    {},
                    {}};

  auto readings = readings_of(design, additions);
  auto read = std::ranges::partition_point(
                  readings, [&](const auto& reading) { return reading.time_ps <= deadline_ps(clock_ps); }) -
              1;
  if (deadline_ps(read->time_ps) < clock_ps) read = readings.insert(read + 1, {clock_ps, read->word});
  for (auto reading = readings.begin(); reading != readings.end(); ++reading) {
    const BigInt value = format.value(reading->word);
    timeline.readings.push_back({reading->time_ps, reading->word.to_string().substr(max_width - width),
                                 value.str(), (truth - value).str(), reading == read});
  }
  for (int j = 0, generator = -1; j <= width; ++j) {
    if (operands.a[j] != operands.b[j]) continue;
    const auto own = std::ranges::find_if(
        chains, [&](const Chain& chain) { return chain.i == generator + 1 && chain.j == j; });
    if (own != chains.end()) timeline.chains.push_back({own->i, j, own->error.str()});
    generator = operands.a[j] ? j : -1;
  }
  return timeline;
}

bool has_only_chains(const Circuit& circuit) {
  const Readout readout = settled_readout(circuit);
  return std::ranges::all_of(readout, &OutputRule::is_window) &&
         std::all_of(readout.begin(), readout.end() - 1,
                     [](const OutputRule& rule) { return rule.own == BitFunction::a_xor_b; });
}

}  // namespace

std::vector<CellUsage> cell_usage(const Netlist& netlist) {
  std::vector<CellUsage> cells;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const LibraryCell& cell = netlist.cell(id);
    auto usage = std::ranges::find(cells, cell.name, &CellUsage::cell);
    if (usage == cells.end()) usage = cells.insert(usage, {cell.name});
    *usage = {cell.name, usage->count + 1, usage->area_um2 + cell.area_um2};
  }
  std::ranges::stable_sort(cells, std::greater{}, &CellUsage::count);
  return cells;
}

Explanation explain_design(const Design& design, const std::vector<Operands>& additions) {
  const Inputs& inputs = design.workload.inputs;
  Explanation explanation;
  explanation.inputs_description = describe_inputs(design.spec.inputs, design.workload);
  Windows settled;
  if (design.spec.block.circuit) {
    const Circuit& circuit = *design.spec.block.circuit;
    const ArcDelays delays = design.circuit_delays();
    const Evaluation nominal =
        evaluate_timing(circuit, delays, {design.spec.clock_period_ps, 0}, inputs, design.spec.clocking);
    explanation.error = nominal.error;
    explanation.histogram = histogram_of(circuit, nominal, inputs);
    if (nominal.late) explanation.wce_seen = nominal.late->seen.wce;
    if (nominal.late && nominal.late->sampled) explanation.sampling = nominal.late->seen;
    for (int k = 0; k < design.width(); ++k) {
      if (!nominal.windows[k].propagate) explanation.late_p_bits.push_back(k);
    }
    explanation.timing = explain_timing(design, ArrivalTable::of_arcs(circuit, delays), nominal);
    settled = nominal.late ? powered_windows(circuit, design.delays) : nominal.windows;
  }
  if (design.spec.block.verilog) {
    const LogicErrors errors = logic_errors(design.spec.block.verilog->logic, inputs);
    explanation.error = errors.metrics;
    explanation.sampling = errors.sampling;
    explanation.histogram = without_empty_top(errors.histogram);
  } else if (!explanation.timing || has_only_chains(*design.spec.block.circuit)) {
    ChainAnalysis analysis =
        analyse_chains(explanation.timing ? ChainErrors(settled) : *design.chain_errors, inputs);
    if (!explanation.timing) explanation.error = analysis.metrics;
    explanation.chain_theorems = analysis.metrics;
    explanation.chains = std::move(analysis.chains);
  }
  std::ranges::stable_sort(explanation.chains, std::greater{},
                           [](const Chain& chain) { return std::abs(chain.contribution); });
  if (design.is_mapped()) explain_cells(design, explanation);
  explanation.pipeline = pipeline_of(design);
  if (!additions.empty()) explanation.timeline = timeline_of(design, additions, explanation.chains);
  return explanation;
}

}  // namespace voltadd
