#include "export/late_paths.hpp"

#include <algorithm>

#include "report/text/text_table.hpp"
#include "support/text.hpp"
#include "timing/static_timing.hpp"

namespace voltadd {

PlannedTiming planned_timing(const Circuit& circuit, const ArcDelays& delays, const Margin& margin) {
  const ArrivalTable table = ArrivalTable::of_arcs(circuit, delays);
  const Windows powered = powered_windows(circuit, delays);
  const Windows counted = margin.counted(circuit, delays);
  PlannedTiming timing;
  for (int k = 0; k <= circuit.width(); ++k) {
    const int own = circuit.parts(k).copy_of < 0 ? k : circuit.parts(k).copy_of;
    const int lowest = counted[own].lowest;
    if (powered[own].lowest < lowest)
      timing.late.push_back({k, powered[own].lowest, lowest - 1, table.carry_ps(powered[own].lowest, own)});
    double arrival_ps = lowest < own ? table.carry_ps(lowest, own) : 0;
    if (circuit.parts(own).own != no_cell && powered[own].propagate) {
      if (counted[own].propagate) arrival_ps = std::max(arrival_ps, table.propagate_ps(own));
      if (!counted[own].propagate) timing.late.push_back({k, own, own, table.propagate_ps(own)});
    }
    if (arrival_ps > 0) timing.timed_outputs.push_back(k);
    timing.latest_ps = std::max(timing.latest_ps, arrival_ps);
  }
  return timing;
}

PlannedTiming planned_timing(const ArcDelays& delays) {
  StaticTiming timing;
  timing.time(delays);
  PlannedTiming planned{{}, timing.critical_path_ps(), {}};
  for (int k = 0; k < size_of(delays.graph->netlist.output_nets()); ++k) {
    if (timing.arrival_ps(k) > delays.end_ps(k)) planned.timed_outputs.push_back(k);
  }
  for (InstanceId id = 0; id < delays.cells(); ++id) {
    if (delays.graph->netlist.cell(id).flip_flop && timing.arrival_ps(delays.graph->endpoint_of(id)) >= 0)
      planned.timed_flip_flops.push_back(delays.graph->netlist.instances[id].name);
  }
  return planned;
}

std::string late_paths_text(const PlannedTiming& timing, const Margin& margin) {
  TableRows rows{{"from bits of a and b", "to", "arrival (ps)", "slack (ps)"}};
  for (const LatePaths& late : timing.late)
    rows.push_back({late.first_bit == late.last_bit ? std::to_string(late.first_bit)
                                                    : fmt::format("{}..{}", late.first_bit, late.last_bit),
                    fmt::format("s[{}]", late.output), fmt::format("{:.1f}", late.arrival_ps),
                    fmt::format("{:.1f}", margin.clock_period_ps - late.arrival_ps)});
  return fmt::format(
      "Paths that are late on purpose, made by voltadd.\nThe clock period is {:.6g} ps. The design counts "
      "only on paths within {:.6g} ps.\n{}",
      margin.clock_period_ps, margin.on_time_ps(), text_table(rows, 2));
}

}  // namespace voltadd
