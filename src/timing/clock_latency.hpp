#pragma once

#include "netlist/control_nets.hpp"
#include "timing/timing_graph.hpp"

namespace voltadd {

/// By instance: how long the clock's rise takes from its input to the last flip-flop behind it. It is 0
/// outside the clock's tree. delay_ps(arc) gives an arc's delay.
template <class Delay>
std::vector<double> clock_latencies_ps(const TimingGraph& graph, Delay delay_ps) {
  const Netlist& netlist = graph.netlist;
  const std::vector<ClockPhase> phases = clock_phases(netlist);
  std::vector<double> behind_ps(netlist.nets.size());
  std::vector<double> latencies_ps(netlist.size());
  for (int index = size_of(graph.arcs) - 1; index >= 0; --index) {
    const TimingGraph::Arc& arc = graph.arcs[index];
    const Instance& instance = netlist.instances[arc.cell];
    const ClockPhase phase = arc.output == no_pin ? ClockPhase::none : phases[instance.outputs[arc.output]];
    if (phase == ClockPhase::none || (phase == ClockPhase::same) != (arc.first->output_edge == rising))
      continue;
    latencies_ps[arc.cell] = delay_ps(index) + behind_ps[instance.outputs[0]];
    double& own_ps = behind_ps[instance.inputs[graph.pin_of(index)]];
    own_ps = std::max(own_ps, latencies_ps[arc.cell]);
  }
  return latencies_ps;
}

}  // namespace voltadd
