#include "netlist/control_nets.hpp"

namespace voltadd {

std::vector<ClockPhase> clock_phases(const Netlist& netlist) {
  std::vector<ClockPhase> phases(netlist.nets.size());
  phases[clock_net] = ClockPhase::same;
  for (InstanceId id = 0; id < netlist.size(); ++id) {
    const Instance& instance = netlist.instances[id];
    if (netlist.cell(id).is_clock_gate()) phases[instance.outputs[0]] = ClockPhase::same;
    if (!netlist.cell(id).is_repeater() || phases[instance.inputs[0]] == ClockPhase::none) continue;
    phases[instance.outputs[0]] =
        netlist.cell(id).inverts() == (phases[instance.inputs[0]] == ClockPhase::inverted)
            ? ClockPhase::same
            : ClockPhase::inverted;
  }
  return phases;
}

InstanceId clock_gate_of(const Netlist& netlist, NetId net) {
  InstanceId id = netlist.nets[net].driver;
  while (id != no_instance && netlist.cell(id).is_repeater()) id = netlist.driver(id, 0);
  return id != no_instance && netlist.cell(id).is_clock_gate() ? id : no_instance;
}

std::optional<bool> constant_level(const Netlist& netlist, NetId net) {
  if (net <= one_net) return net == one_net;
  const Net& own = netlist.nets[net];
  if (own.driver == no_instance || !netlist.cell(own.driver).inputs.empty()) return std::nullopt;
  return netlist.cell(own.driver).outputs[own.output].function != 0;
}

bool is_rightly_controlled(const Netlist& netlist, const std::vector<ClockPhase>& phases, InstanceId id,
                           int pin) {
  const LibraryCell& cell = netlist.cell(id);
  const NetId net = netlist.instances[id].inputs[pin];
  if (cell.flip_flop && pin == cell.flip_flop->clock)
    return phases[net] == ClockPhase::same &&
           (cell.stores_data() || clock_gate_of(netlist, net) == no_instance);
  if (cell.inputs[pin].tied_to && (!cell.flip_flop || pin != cell.flip_flop->clear))
    return constant_level(netlist, net) == cell.inputs[pin].tied_to;
  return cell.is_repeater() || phases[net] == ClockPhase::none;
}

}  // namespace voltadd
