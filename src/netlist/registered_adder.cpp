#include "netlist/registered_adder.hpp"

#include <algorithm>
#include <map>

#include "support/text.hpp"

namespace voltadd {

Netlist with_registers(const Netlist& adder, int flip_flop) {
  Netlist netlist = empty_adder(adder.library, size_of(adder.inputs[0].nets));
  netlist.clocked = true;
  const auto stored = [&](NetId data) {
    const NetId output =
        netlist.add_flip_flop(fmt::format("voltadd_r{}", netlist.size()), flip_flop, data).outputs[0];
    if (adder.library->cells[flip_flop].outputs[0].function == 0b10) return output;
    const auto load_ff = [](const LibraryCell& cell) {
      return cell.use == CellUse::free && cell.is_repeater() && cell.inverts() ? cell.inputs[0].load_ff
                                                                               : no_limit;
    };
    const auto inverter = std::ranges::min_element(adder.library->cells, {}, load_ff);
    if (load_ff(*inverter) == no_limit) reject("the library's flip-flop inverts, and it has no inverter");
    return netlist
        .add(fmt::format("voltadd_r{}", netlist.size()),
             static_cast<int>(inverter - adder.library->cells.begin()), {output})
        .outputs[0];
  };
  std::map<NetId, NetId> nets{{zero_net, zero_net}, {one_net, one_net}};
  for (InstanceId id = 0; id < adder.size(); ++id) {
    const Instance& instance = adder.instances[id];
    std::vector<NetId> inputs;
    for (const NetId net : instance.inputs) {
      if (!nets.contains(net)) nets[net] = stored(net);  // Both netlists number their operands alike.
      inputs.push_back(nets[net]);
    }
    const std::vector<NetId> outputs = adder.cell(id).use == CellUse::wire
                                           ? inputs
                                           : netlist.add(instance.name, instance.type, inputs).outputs;
    for (std::size_t i = 0; i < outputs.size(); ++i) nets[instance.outputs[i]] = outputs[i];
  }
  std::map<NetId, NetId> outputs{{zero_net, zero_net}, {one_net, one_net}};
  for (const NetId net : adder.output_nets()) {
    if (!outputs.contains(net)) outputs[net] = stored(nets.at(net));
    netlist.outputs[0].nets.push_back(outputs[net]);
  }
  return netlist;
}

}  // namespace voltadd
